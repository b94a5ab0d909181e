"""The package's functions, which mirror the commands."""
import ctypes
import json
import os
from collections.abc import Iterable, Iterator
from typing import Any

from . import _library as lib
from ._errors import InputError, warn
from ._library import FilePath, c, decode
from ._progress import ProgressChoice
from ._receivers import Trials
from ._results import Results
from ._scenario import Scenario, Settings, assignments
from ._study import ABANDONED, Handle, Receivers, Source, Study

MOST_TRIALS = 10**15
USUAL_BATCH_TRIALS = 4096
USUAL_BATCH_BYTES = 32 << 20


def run(scenario: Scenario, *, receivers: Receivers | None = None, sets: Settings = (),
        output: FilePath | None = None, fresh: bool = False, threads: int | None = None,
        shard: tuple[int, int] | None = None, progress: ProgressChoice = None) -> Results:
    """Simulates a scenario: a path, a dict, or lines of YAML.

    receivers: the functions that `receiver.use` can name.
    sets: keys to change, as in {"stop.trials": 1000}.
    output: the results file. It is continued if it exists, unless `fresh`. What was counted is
        saved there also after Ctrl-C or a receiver's exception.
    threads: None for all cores.
    shard: (I, N) for part I of N, from 0.
    progress: None shows it in a terminal or a notebook, True anywhere and False nowhere. A function
        is called with each Progress, and can end the run with an exception.
    """
    if shard is not None and not (isinstance(shard, (tuple, list)) and len(shard) == 2):
        raise InputError(f"shard must be a pair such as (0, 4), not {shard!r}")
    options = lib.RunOptions(
        lib.INTERFACE, None if output is None else lib.encode(output), fresh,
        0 if threads is None else lib.whole("threads", threads, 1),
        lib.whole("a shard's index", shard[0]) if shard else 0,
        lib.whole("the number of shards", shard[1], 1) if shard else 0)
    study = Study(Source(scenario, sets, receivers, only_inspect=False), progress)
    try:
        study.call(c.linksim_run, study.handle, options)
    except BaseException as error:
        late = study.relay.late_error
        if late and ABANDONED not in str(late):
            error.add_note(f"linksim also failed: {late}")
        elif study.relay.has_stopped and output and c.linksim_results_of(study.handle):
            error.add_note(f"What linksim had counted is saved in {os.fspath(output)}.")
        raise
    results = Results(Handle(c.linksim_results_of(study.handle), lambda _: None, study.handle))
    for doubt in results.doubts:
        warn(doubt)
    return results


def open(path: FilePath) -> Results:
    """Reads a results file."""
    return Results(Handle(lib.call(c.linksim_open, lib.encode(path)), c.linksim_close))


def check(scenario: Scenario, *, receivers: Receivers | None = None,
          sets: Settings = ()) -> dict[str, Any]:
    """Validates a scenario, and returns the report of `linksim check --json`. Its entry `sound` is
    False if it names a fault, such as a collision in a valid layout."""
    study = Study(Source(scenario, sets, receivers, only_inspect=True))
    sound = ctypes.c_bool()
    report = json.loads(study.call(c.linksim_check, study.handle, True, sound))
    return {**report, "sound": sound.value}


def _select(study: Study, variant: str | None, at: Settings,
            arrays: Iterable[str] | None) -> Handle:
    selection = lib.Selection(lib.INTERFACE, None if variant is None else lib.encode(variant),
                              lib.strings(assignments(at, quoted=False)), lib.strings(arrays))
    return Handle(study.call(c.linksim_trials_open, study.handle, selection),
                  c.linksim_trials_close, study.handle)


def _span(first: int, count: int) -> range:
    first = lib.whole("first", first, 0, MOST_TRIALS)
    return range(first, first + lib.whole("count", count, 0, MOST_TRIALS - first))


def trials(scenario: Scenario, count: int, *, first: int = 0, variant: str | None = None,
           at: Settings = (), arrays: Iterable[str] | None = None, batch_trials: int | None = None,
           receivers: Receivers | None = None, sets: Settings = ()) -> Iterator[Trials]:
    """The very trials that `run` simulates at one point, in batches.

    at: the point, as in {"snr_db": 0}. Axes that are left out are at their first value.
    arrays: None for all but `signal` and `noise`.
    batch_trials: None for 4096, or as many as fit 32 MB.
    """
    span = _span(first, count)
    step = None if batch_trials is None else lib.whole("batch_trials", batch_trials, 1)
    study = Study(Source(scenario, sets, receivers, only_inspect=True))
    return _read(study, _select(study, variant, at, arrays), span, step)


def _read(study: Study, handle: Handle, span: range, step: int | None) -> Iterator[Trials]:
    layout = c.linksim_trials_layout(handle).contents
    forms = {decode(form.name): form for form in layout.arrays[:layout.array_count]}
    fitting = USUAL_BATCH_BYTES // max(sum(form.bytes for form in forms.values()), 1)
    step = step or max(min(fitting, USUAL_BATCH_TRIALS), 1)
    for first in span[::step]:
        count = min(step, span.stop - first)
        arrays = {name: form.allocate(count) for name, form in forms.items()}
        places = (ctypes.c_void_p * len(arrays))(*(array.ctypes.data for array in arrays.values()))
        setattr(places, "owners", arrays)  # the call may outlive this frame
        study.call(c.linksim_trials_read, handle, first, count, places)
        yield Trials(arrays, count, {name: form.dimension_names() for name, form in forms.items()},
                     _advise=lambda name: "Choose others with arrays=[...].",
                     first=first, snr_db=layout.snr_db, noise_variance=layout.noise_variance)


def export(scenario: Scenario, output: FilePath, count: int, *, first: int = 0,
           variant: str | None = None, at: Settings = (), arrays: Iterable[str] | None = None,
           fresh: bool = False, receivers: Receivers | None = None, sets: Settings = (),
           progress: ProgressChoice = None) -> None:
    """Writes what `trials` yields to an HDF5 file, which is replaced only if `fresh`."""
    span = _span(first, count)
    study = Study(Source(scenario, sets, receivers, only_inspect=True), progress)
    study.call(c.linksim_export, _select(study, variant, at, arrays), lib.encode(output), fresh,
               span.start, ctypes.c_uint64(len(span)))
