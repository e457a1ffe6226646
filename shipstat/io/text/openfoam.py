"""What OpenFOAM's function objects write: names in a comment, and vectors in brackets."""

import re
from collections import Counter
from dataclasses import replace

from ..limits import check_columns
from ..table import Heading, Notify, make_headings
from .cells import SPACES, is_comment, is_number, kind_of_cells
from .layout import Layout
from .lines import Lines

_NO_BRACKETS = bytes.maketrans(b"()", b"  ")
_VALUE = r"[-+]?(?:\d+(?:\.\d*)?(?:e[-+]?\d+)?|nan|inf)"
_VECTOR_ROW = re.compile(
    rf"\s*(?=[-\d]*\d){_VALUE}\s[^\"(,;]*\([( ]*{_VALUE}(?: +{_VALUE})+ *\)", re.I | re.A
)
_OPERATION = r"(?:\w*(?:[aA]verage|Integrate|[sS]um|Mag)|min|max|mag|CoV|C[dls])\([\w.]+\)"
_OWN_COMMENT = re.compile(
    rf"# *(?:Probe \d+ \(|CofR\s*:|(?:lift|drag)Dir\s*:|Location \d+\s*:|Time\s+{_OPERATION})"
)
_VALUES = re.compile(r"\(([^()]*)\)|[^\s(),]+")
_GROUP = re.compile(r"(\w*)[(\[]([^()\[\]]*[ ,][^()\[\]]*)[)\]]")
_PARTS = {3: "x y z", 6: "xx xy xz yy yz zz", 9: "xx xy xz yx yy yz zx zy zz"}
_ANGLES = {"rotation": "", "Orientation": "", "omega": "/s", "Angular velocity": "/s"}


def is_openfoam(lines: list[str]) -> bool:
    first = next((i for i, line in enumerate(lines) if _is_content(line)), None)
    if first is None:
        return False
    top = [*filter(_is_content, lines[first : first + 8])]
    if 2 * sum(_VECTOR_ROW.match(line) is not None for line in top) > len(top):
        return True
    starts_row = is_number(lines[first].split()[0], ".") and "," not in lines[first]
    return starts_row and any(map(_OWN_COMMENT.match, lines[:first]))


def without_brackets(block: Lines) -> Lines:
    text = block.text
    if not text.endswith(b"\n") and b"(" in text:
        # The brackets show whether a last line is whole. If not, its last number may be cut.
        text = text + b"\n" if text.count(b"(") == text.count(b")") else text.rpartition(b" ")[0]
    text = text.replace(b"),", b") ") if b"," in text else text
    return block._replace(text=text.translate(_NO_BRACKETS))


def openfoam_layout(lines: list[str], decimal: str | None, notify: Notify) -> Layout:
    """The layout that the lines have once their brackets are gone."""
    content = [i for i, line in enumerate(lines) if _is_content(line)]
    first = next(i for i in content if is_number(lines[i].split()[0], "."))
    rows = [_values(lines[i]) for i in content[:20] if i >= first]
    sizes = Counter(tuple(map(len, row)) for row in rows).most_common(1)[0][0]
    check_columns(sum(sizes))
    cells = [[cell for value in row for cell in value] for row in rows]
    kinds = [kind_of_cells([row[c] for row in cells if c < len(row)]) for c in range(sum(sizes))]

    above = [line.strip("# \t") for line in lines[:first] if line.strip("# \t")]
    names = _names(above, sizes)
    if names is None:
        names = ["Time"] + [""] * (len(kinds) - 1)
        notify(
            f"No line names each of the {len(kinds)} columns, so they are named by number. The "
            "first is read as time, in seconds."
        )
    angle = re.search(r"Angle Units\s*:\s*(deg|rad)", "\n".join(above))
    units = ["s"] + [
        angle[1] + _ANGLES[name[:-2]] if angle and name[:-2] in _ANGLES else ""
        for name in names[1:]
    ]
    headings = list(map(_whole, make_headings(names, kinds, units)))
    return Layout(SPACES, ".", first, headings, open_end=False, double_spaced=False)


def _is_content(line: str) -> bool:
    return bool(line.strip()) and not is_comment(line)


def _values(line: str) -> list[list[str]]:
    """The cells of each scalar, vector or tensor."""
    return [(match[1] or match[0]).split() for match in _VALUES.finditer(line)]


def _whole(heading: Heading) -> Heading:
    """In max(p), the brackets hold a field and no unit."""
    if re.fullmatch(_OPERATION, heading.label):
        return replace(heading, name=heading.label, unit="")
    return heading


def _names(above: list[str], sizes: tuple[int, ...]) -> list[str] | None:
    """A name for each column, from a header that has one for each column or each value."""
    header = next((line for line in above[::-1] if re.match(r"(?i)time\b", line)), "")
    if re.fullmatch(r"Time[\s\d]*", header):
        probes = next((line for line in above if re.fullmatch(r"Probe[\s\d]+", line)), header)
        numbers = probes.split()[1:] or map(str, range(len(sizes) - 1))
        header = "Time " + " ".join(f"probe{number}" for number in numbers)
    header = _GROUP.sub(_spread, header).strip()
    for names in (re.split(r"\s*\t\s*|\s{2,}", header), header.split()):
        if len(names) == len(sizes):
            return [part for pair in zip(names, sizes, strict=True) for part in _parts(*pair)]
        if len(names) == sum(sizes):
            return names
    return None


def _spread(group: re.Match[str]) -> str:
    """forces(pressure viscous) stands for forces_pressure and forces_viscous."""
    words = group[2].replace(",", " ").split()
    return "\t" + "\t".join(f"{group[1]}_{word}".lstrip("_") for word in words) + "\t"


def _parts(name: str, size: int) -> list[str]:
    if size == 1:
        return [name]
    parts = _PARTS[size].split() if size in _PARTS else range(1, size + 1)
    return [f"{name}_{part}" for part in parts]
