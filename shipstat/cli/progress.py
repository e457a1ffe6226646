"""A progress bar on a terminal, for work that proves to be long."""

import sys
import time
from typing import Any

_PATIENCE = 0.7  # seconds


class Bar:
    """Call it with the share that is done. It leaves no trace once that reaches 1."""

    def __init__(self) -> None:
        self._since: float | None = None
        self._shown: Any = None
        self._task: Any = None

    def __call__(self, share: float) -> None:
        if share >= 1:
            if self._shown:
                self._shown.stop()
            self._since = self._shown = None
        elif self._since is None:
            self._since = time.monotonic()
        elif self._shown:
            self._shown.update(self._task, completed=share)
        elif time.monotonic() - self._since >= _PATIENCE:
            from rich.console import Console
            from rich.progress import Progress

            self._shown = Progress(
                console=Console(file=sys.stderr),
                transient=True,
                redirect_stdout=False,
                refresh_per_second=4,
            )
            self._task = self._shown.add_task("Reading", total=1, completed=share)
            self._shown.start()
