"""A link-level Monte Carlo simulator for radio links. docs/python.md is the manual."""
from ._commands import check, export, open, run, trials
from ._errors import Error, InputError, MissingArray, RunError, StudyWarning
from ._library import version as _version
from ._progress import Progress
from ._receivers import Batch, Receiver, Trials, receiver
from ._results import Metric, Results

__version__ = _version()
__all__ = ["Batch", "Error", "InputError", "Metric", "MissingArray", "Progress", "Receiver",
           "Results", "RunError", "StudyWarning", "Trials", "check", "export", "open", "receiver",
           "run", "trials"]
