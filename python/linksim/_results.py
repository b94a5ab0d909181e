"""The results of a study."""
import base64
import html
import itertools
import json
import math
import tempfile
import threading
from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _library as lib
from ._errors import Error, MissingArray
from ._library import FilePath, Format, c, decode
from ._scenario import assignments
from ._study import Handle

if TYPE_CHECKING:
    import xarray

Rows = list[dict[str, Any]]


@dataclass(frozen=True, eq=False)
class Metric:
    """Arrays over Results.axes. A value without any opportunity is NaN, as are a mean's counts."""

    value: NDArray[np.float64]
    ci_low: NDArray[np.float64]
    ci_high: NDArray[np.float64]
    events: NDArray[np.float64]
    opportunities: NDArray[np.float64]
    trials: NDArray[np.int64]
    stopped_by: NDArray[np.str_]


class Results:
    """What linksim.run and linksim.open return. Printed, it is the table of `linksim show`."""

    def __init__(self, handle: Handle) -> None:
        self._handle = handle
        self._lock = threading.Lock()  # the handle has one buffer for its texts

    def _text(self, form: Format) -> str:
        with self._lock:
            return decode(lib.call(c.linksim_text, self._handle, form))

    @cached_property
    def data(self) -> dict[str, Any]:
        """All that `linksim show --json` prints."""
        return dict(json.loads(self._text(Format.JSON)))

    @property
    def required(self) -> Rows:
        """For each curve and target, the required SNR and the gain over the first variant."""
        return list(self.data["required"])

    @property
    def optimum(self) -> Rows:
        """Along each numeric axis, the value that needs the least SNR."""
        return list(self.data["optimum"])

    @property
    def requirements(self) -> Rows:
        """The verdict on each requirement."""
        return list(self.data["requirements"])

    @property
    def complete(self) -> bool:
        return bool(c.linksim_is_complete(self._handle))

    @property
    def doubts(self) -> list[str]:
        """What finished results leave in doubt."""
        return self._text(Format.DOUBTS).splitlines()

    @property
    def axes(self) -> dict[str, NDArray[Any]]:
        """The values along `variant` and each axis of the sweep, in the arrays' order."""
        axes: dict[str, NDArray[Any]] = {}
        axis = lib.Axis()
        while c.linksim_axis(self._handle, len(axes), axis):
            axes[decode(axis.name)] = np.array(
                axis.numbers[:axis.length] if axis.numbers
                else [decode(label) for label in axis.labels[:axis.length]])
        return axes

    @property
    def metrics(self) -> list[str]:
        names = (c.linksim_metric(self._handle, index) for index in itertools.count())
        return [decode(name) for name in itertools.takewhile(bool, names)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.metrics)

    def __getitem__(self, metric: str) -> Metric:
        if metric not in self.metrics:
            raise MissingArray(f"the results have no metric {metric!r}, but only "
                               + ", ".join(self.metrics))
        shape = [len(values) for values in self.axes.values()]
        points = [lib.Point() for _ in range(math.prod(shape))]
        for index, point in enumerate(points):
            c.linksim_point(self._handle, lib.encode(metric), index, point)
        columns = {part.name: np.reshape([getattr(point, part.name) for point in points], shape)
                   for part in fields(Metric)}
        return Metric(**{**columns, "stopped_by": columns["stopped_by"].astype(str)})

    def to_xarray(self) -> "xarray.Dataset":
        """Each METRIC with METRIC_ci_low, _ci_high, _events and _opportunities; `trials` and
        `stopped_by`; and the values that the link chose, such as thresholds."""
        import xarray

        axes = self.axes
        arrays: dict[str, NDArray[Any]] = {}
        for name in self.metrics:
            metric = self[name]
            arrays |= {name: metric.value, "trials": metric.trials, "stopped_by": metric.stopped_by}
            arrays |= {f"{name}_{part}": getattr(metric, part)
                       for part in ("ci_low", "ci_high", "events", "opportunities")}
        rows = self.data["parameters"]
        for name in rows[0] if rows else ():
            if name not in axes:
                arrays[name] = np.array([row[name] for row in rows], float).reshape(
                    arrays["trials"].shape)
        return xarray.Dataset(
            {name: (list(axes), array) for name, array in arrays.items()}, axes,
            {key: self.data[key] for key in ("title", "link", "program_version", "snr_definition")})

    def table(self) -> str:
        return self._text(Format.TABLE)

    def csv(self) -> str:
        return self._text(Format.CSV)

    def plot(self, path: FilePath, *, title: str | None = None, baseline: object = None,
             **keys: object) -> None:
        """Draws a .png, .svg, .pdf or .tex. The keywords are the keys below `plot`."""
        settings = {"title": title, "baseline": baseline,
                    **{f"plot.{key}": value for key, value in keys.items()}}
        sets = assignments({key: value for key, value in settings.items() if value is not None},
                           quoted=True)
        with self._lock:
            lib.call(c.linksim_plot, self._handle, lib.encode(path), lib.strings(sets))

    def __repr__(self) -> str:
        return self.table().rstrip("\n")

    def _repr_html_(self) -> str:
        """For a notebook."""
        try:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "figure.png")
                self.plot(path)
                figure = ('<img alt="The curves" style="max-width: 100%" src="data:image/png;base64,'
                          f'{base64.b64encode(path.read_bytes()).decode()}">')
        except Error as error:
            figure = f"<p>There is no figure: {html.escape(str(error))}</p>"
        return (f'{figure}\n<pre style="max-height: 30em; overflow: auto; white-space: pre">'
                f"{html.escape(self.table())}</pre>")
