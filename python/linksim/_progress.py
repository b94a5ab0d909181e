"""One line of progress, in a terminal or a notebook."""
import shutil
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TextIO


@dataclass(frozen=True)
class Progress:
    fraction: float  # of the study, a pass of an automatic sweep, a calibration or an export
    trials: int
    curve: int  # from 0
    curve_count: int
    calibrating: bool

    def __str__(self) -> str:
        filled = round(20 * self.fraction)
        work = "calibrating" if self.calibrating else f"{self.trials:,} trials"
        curve = f", curve {self.curve + 1} of {self.curve_count}" if self.curve_count > 1 else ""
        return f"[{'#' * filled:-<20}] {self.fraction:4.0%}  {work}{curve}"


ProgressChoice = bool | Callable[[Progress], object] | None


def _stream(choice: ProgressChoice) -> TextIO | None:
    if callable(choice) or (choice is not None and not choice):
        return None
    ipython = sys.modules.get("IPython")
    if ipython and hasattr(ipython.get_ipython(), "kernel"):
        return sys.stdout  # a notebook shows stderr as an error
    return sys.stderr if choice or (sys.stderr and sys.stderr.isatty()) else None


class Display:
    def __init__(self, choice: ProgressChoice) -> None:
        self._listener = choice if callable(choice) else None
        self._stream = _stream(choice)
        self._width = 0
        self._due = 0.0

    def show(self, progress: Progress) -> None:
        if self._listener:
            self._listener(progress)
        elif self._stream and time.monotonic() >= self._due:
            self._due = time.monotonic() + 0.1
            line = str(progress)[:shutil.get_terminal_size().columns - 1].ljust(self._width)
            self._width = len(line)
            print("\r" + line, end="", file=self._stream, flush=True)

    def clear(self) -> None:
        if self._width:
            print("\r" + " " * self._width, end="\r", file=self._stream, flush=True)
        self._width = 0

    def tell(self, line: str) -> None:
        if self._stream:
            self.clear()
            print(line, file=self._stream)
