"""shipstat info"""

import platform
from importlib.metadata import version

import click

from ..._core import paths
from ..._version import __version__
from ..terminal import say


@click.command("info", short_help="Show the version and the vector path.")
def command() -> None:
    """Show the version, and the instruction set that the kernels use.

    \b
    Examples, the second forcing a path:
      shipstat info
      SHIPSTAT_SIMD=scalar shipstat info
    """
    path = paths.active()
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas"))
    say(f"shipstat {__version__}")
    say(f"vector path: {path} (available: {', '.join(paths.available())})")
    say(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}")
    say(libraries)
