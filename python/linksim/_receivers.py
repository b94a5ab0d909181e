"""What a receiver is, what it gets, and the checks on what it answers."""
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import MissingArray, RunError


@dataclass(eq=False, repr=False)
class Batch(Mapping[str, NDArray[Any]]):
    """Named arrays with the trials first. They are yours to keep or to change."""

    _arrays: dict[str, NDArray[Any]]
    trials: int
    dimensions: dict[str, tuple[str, ...]]  # of each array
    options: dict[str, Any] = field(default_factory=dict)  # receiver.options
    answer_shapes: dict[str, tuple[int, ...]] = field(default_factory=dict)
    _advise: Callable[[str], str] = field(default=lambda name: "")  # on a missing array

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._arrays:
            raise MissingArray(f"the batch has no array {name!r}, but only {', '.join(self)}. "
                               + self._advise(name))
        return self._arrays[name]

    def __contains__(self, name: object) -> bool:
        return name in self._arrays

    def get(self, name: str, default: Any = None) -> Any:
        return self._arrays.get(name, default)

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __repr__(self) -> str:
        return f"{self.trials} trials" + "".join(
            f"\n  {name}: {array.dtype} {_describe(self.dimensions[name], array.shape)}"
            for name, array in self.items())


@dataclass(eq=False, repr=False, kw_only=True)
class Trials(Batch):
    """Consecutive trials of one point, from number `first`."""

    first: int
    snr_db: float
    noise_variance: float


Function = Callable[[Batch], Mapping[str, ArrayLike]]


@dataclass(frozen=True)
class Receiver:
    """A function with its properties.

    version: a study does not continue under another. None derives one from the code.
    genie: the genie's arrays that it is to be told, such as "channel".
    batch_trials: about how many trials it likes at once.
    presence_is_noise_ratio: its `presence` does not change when signal and noise are scaled
        alike, and is 1 or more at its threshold. One calibration on noise then serves all SNRs.
    """

    function: Function
    version: str | None = None
    genie: Sequence[str] = ()
    batch_trials: int = 1024
    presence_is_noise_ratio: bool = False

    def __call__(self, batch: Batch) -> Mapping[str, ArrayLike]:
        return self.function(batch)


def receiver(*, version: str | None = None, genie: Sequence[str] = (), batch_trials: int = 1024,
             presence_is_noise_ratio: bool = False) -> Callable[[Function], Receiver]:
    """A decorator that makes a function a Receiver."""
    return lambda function: Receiver(function, version, genie, batch_trials,
                                     presence_is_noise_ratio)


def _describe(dimensions: Sequence[str], shape: Sequence[int]) -> str:
    return "[" + ", ".join(f"{name}: {length}" for name, length in zip(dimensions, shape)) + "]"


@dataclass(frozen=True)
class AnswerForm:
    dtype: Any
    dimensions: tuple[str, ...]
    shape: tuple[int, ...]

    def fault_in(self, array: NDArray[Any]) -> str | None:
        """The library looks for NaNs itself."""
        if array.dtype.kind not in "biufc":
            return f"as {array.dtype}, not as numbers"
        if array.shape != self.shape:
            return f"in shape {array.shape}, but it must be {_describe(self.dimensions, self.shape)}"
        if array.dtype.kind == "c" and self.dtype is not np.complex64:
            return "as complex numbers, but it must be real"
        if self.dtype is np.uint8 and array.dtype != bool:
            others = array[(array != 0) & (array != 1)]
            if others.size:
                return f"with the value {others[0]}, but a bit is 0 or 1"
        return None


def convert_answers(name: str, answers: object,
                    forms: Mapping[str, AnswerForm]) -> dict[str, NDArray[Any]]:
    """The answers in the library's types and order of elements."""
    if not isinstance(answers, Mapping):
        raise RunError(f"receiver {name} must return a dict such as {{'bits': ...}}, but returned "
                       + ("None" if answers is None else f"a value of type {type(answers).__name__}"))
    converted = {}
    for key, answer in answers.items():
        if key not in forms:
            raise RunError(f"receiver {name} gave {key!r}, but this link takes only "
                           + ", ".join(forms))
        try:
            array = np.asarray(answer)
        except (TypeError, ValueError, RuntimeError) as error:
            raise RunError(f"receiver {name} gave {key!r}, which is no array: {error}") from error
        is_masked = isinstance(answer, np.ma.MaskedArray) and answer.mask.any()
        fault = "with masked values" if is_masked else forms[key].fault_in(array)
        if fault:
            raise RunError(f"receiver {name} gave {key!r} {fault}")
        # A copy, since the receiver may use its buffer again before the library has read this.
        with np.errstate(over="ignore", under="ignore"):
            converted[key] = array.astype(forms[key].dtype, order="C")
    return converted
