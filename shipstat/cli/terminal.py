"""Text for a terminal. Users' names are shown as they are, and never read as markup."""

import math
import re
import sys
import textwrap
from collections.abc import Collection, Iterable, Sequence

import click

from ..report.wording import figure as figure


def printable(text: str) -> str:
    """The text with control characters spelled out, so that it cannot drive the terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def say(text: str = "") -> None:
    """Write to standard output, whatever its encoding can show."""
    encoding = sys.stdout.encoding or "utf-8"
    click.echo(text.encode(encoding, "backslashreplace").decode(encoding))


def paragraph(text: str, indent: str = "") -> str:
    return textwrap.fill(printable(text), 88, subsequent_indent=indent, break_on_hyphens=False)


def with_flags(text: str) -> str:
    """The text with each `keyword` of the running command spelled as its flag."""
    context = click.get_current_context()
    command: click.Command | None = context.command
    if isinstance(command, click.Group):
        command = command.get_command(context, context.invoked_subcommand or "")
    flags = {p.name: max(p.opts, key=len) for p in command.params} if command else {}
    return re.sub(r"`(\w+)`", lambda match: flags.get(match[1], match[0]), text)


def bar(share: float, width: int = 40) -> str:
    block = "█" if (sys.stdout.encoding or "").lower().startswith("utf") else "#"
    return block * math.ceil(share * width)


def grid(header: Sequence[str], rows: Iterable[Sequence[str]], left: Collection[str] = ()) -> str:
    """Aligned columns. No cell is ever cut or wrapped: half a number is a wrong number."""
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False)
    for name in header:
        table.add_column(Text(printable(name)), justify="left" if name in left else "right")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    console = Console(width=100_000, color_system=None)
    with console.capture() as captured:
        console.print(table)
    return "\n".join(line.rstrip() for line in captured.get().splitlines())
