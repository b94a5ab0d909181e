"""Exceptions and warnings."""
import inspect
import warnings


class Error(Exception):
    """The base of linksim's exceptions."""


class InputError(Error, ValueError):
    """A scenario, an argument or a file is wrong."""


class RunError(Error, RuntimeError):
    """The machine failed, or a receiver gave an answer that cannot be counted."""


class MissingArray(Error, KeyError):
    """A batch has no array of that name."""

    def __str__(self) -> str:
        return str(self.args[0])  # a KeyError would put it in quotes


class StudyWarning(UserWarning):
    """What the command line prints as a warning."""


for _public in (Error, InputError, RunError, MissingArray, StudyWarning):
    _public.__module__ = "linksim"  # for tracebacks


def warn(message: str) -> None:
    """Warns at the line that called the package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message.replace("warning: ", "", 1), StudyWarning, level)
