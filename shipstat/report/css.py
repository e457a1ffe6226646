"""The report's style sheet, for a desk, a phone and paper."""

from .markup import Markup

STYLE = Markup("""
:root { color-scheme: only light; }
body { font: 16px/1.5 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; color: #111;
  background: #fff; max-width: 60rem; margin: 0 auto; padding: 1rem 1rem 3rem;
  overflow-wrap: anywhere; }
h1 { font-size: 1.7rem; line-height: 1.2; margin: 1rem 0 .2rem; }
h2 { font-size: 1.3rem; margin: 2.2rem 0 .6rem; border-bottom: 2px solid #048; }
h3 { font-size: 1.05rem; margin: 1.3rem 0 .3rem; }
h1, h2, h3, thead, .lead { break-after: avoid; }
p, ul { margin: .45rem 0; }
ul { padding-left: 1.2rem; }
a { color: #048; }
.quiet, figcaption { color: #555; font-size: .87rem; }
.answer { border-left: 5px solid #048; background: #f1f5fa; padding: .5rem 1rem; margin: 1rem 0;
  break-inside: avoid; }
.answer.none { border-left: 5px double #b56; background: #fbf3f4; }
.answer h3 { margin-top: .3rem; }
.level { font-size: 1.35rem; font-weight: 700; line-height: 1.3; }
.notices { border-left: 5px solid #da3; background: #fdf8ea; padding: .5rem 1rem .5rem 2rem; }
.plots { display: grid; grid-template-columns: 1fr 1fr; gap: 1rem 1.5rem; margin-top: 1rem; }
figure { margin: 0; min-width: 0; break-inside: avoid; }
.wide { margin: 1rem 0; }
img { display: block; width: 100%; height: auto; }
.scroll { overflow-x: auto; margin: .6rem 0; }
table { border-collapse: collapse; font-size: .9rem; font-variant-numeric: tabular-nums; }
th, td { padding: .2rem .6rem; text-align: right; vertical-align: top; overflow-wrap: normal;
  border-bottom: 1px solid #ddd; }
th { vertical-align: bottom; border-color: #777; line-height: 1.25; }
td { white-space: nowrap; }
tr { break-inside: avoid; }
.words { text-align: left; white-space: normal; overflow-wrap: break-word; max-width: 26rem; }
pre { background: #f3f3f3; padding: .7rem; white-space: pre-wrap; font-size: .85rem; }
@media screen and (max-width: 44rem) {
  body { font-size: 15px; padding: .7rem; }
  .plots { grid-template-columns: 1fr; }
  table { font-size: .75rem; }
  th, td { padding: .2rem .25rem; }
  .words { min-width: 3rem; max-width: 10rem; }
}
@page { margin: 15mm; }
@media print {
  html { font-size: 10pt; }
  body { font-size: 10pt; max-width: none; padding: 0; }
  .scroll { overflow: visible; break-inside: avoid; }
  th, td { padding: .1rem .45rem; }
  .words { overflow-wrap: anywhere; min-width: 4rem; }
  .evidence + .evidence { break-before: page; }
  a { color: inherit; text-decoration: none; }
}
""")
