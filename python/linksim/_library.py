"""sim/api/linksim.h for ctypes."""
import ctypes
import enum
import operator
import os
from collections.abc import Iterable
from ctypes import (CFUNCTYPE, POINTER, Structure, c_bool, c_char, c_char_p, c_double, c_int,
                    c_int32, c_size_t, c_uint32, c_uint64, c_void_p)
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import Error, InputError, RunError

INTERFACE = 1
BAD_INPUT = 2
GROUP_ANSWER = 4
DTYPES = (np.complex64, np.float32, np.uint8, np.int32)  # by enum linksim_type

FilePath = str | os.PathLike[str]
Strings = POINTER(c_char_p)


class Format(enum.IntEnum):
    TABLE = 0
    CSV = 1
    JSON = 2
    DOUBTS = 5


class Failure(Structure):
    _fields_ = [("cause", c_int), ("message", c_char * 1536)]

    def exception(self) -> Error:
        return (InputError if self.cause == BAD_INPUT else RunError)(decode(self.message))


class Array(Structure):
    _fields_ = [("name", c_char_p), ("help", c_char_p), ("group", c_int), ("type", c_int),
                ("rank", c_size_t), ("dimensions", Strings), ("shape", POINTER(c_size_t)),
                ("size", c_size_t), ("bytes", c_size_t), ("data", c_void_p), ("given", c_bool)]

    def allocate(self, trials: int) -> NDArray[Any]:
        return np.empty((trials, *self.shape[:self.rank]), DTYPES[self.type])

    def dimension_names(self) -> tuple[str, ...]:
        return ("trial", *map(decode, self.dimensions[:self.rank]))


class Batch(Structure):
    _fields_ = [("trials", c_size_t), ("array_count", c_size_t), ("arrays", POINTER(Array)),
                ("option_count", c_size_t), ("options", c_void_p), ("options_json", c_char_p)]


class Progress(Structure):
    _fields_ = [("fraction", c_double), ("trials", c_uint64), ("curve", c_size_t),
                ("curve_count", c_size_t), ("calibrating", c_bool)]


Receive = CFUNCTYPE(c_bool, c_void_p, POINTER(Batch), POINTER(Failure))
Prepare = CFUNCTYPE(None, c_void_p, POINTER(Batch))
OnProgress = CFUNCTYPE(None, c_void_p, POINTER(Progress))
OnMessage = CFUNCTYPE(None, c_void_p, c_bool, c_char_p)


class Receiver(Structure):
    _fields_ = [("interface", c_uint32), ("name", c_char_p), ("version", c_char_p),
                ("genie", Strings), ("batch_trials", c_size_t), ("concurrent", c_bool),
                ("presence_is_noise_ratio", c_bool), ("receive", Receive), ("prepare", Prepare),
                ("context", c_void_p)]


class Scenario(Structure):
    _fields_ = [("interface", c_uint32), ("path", c_char_p), ("text", c_char_p),
                ("length", c_size_t), ("sets", Strings), ("receivers", POINTER(POINTER(Receiver))),
                ("only_inspect", c_bool), ("on_progress", OnProgress), ("on_message", OnMessage),
                ("context", c_void_p)]


class RunOptions(Structure):
    _fields_ = [("interface", c_uint32), ("output", c_char_p), ("fresh", c_bool),
                ("threads", c_int32), ("shard_index", c_int32), ("shard_count", c_int32),
                ("checkpoint_s", c_double)]


class Axis(Structure):
    _fields_ = [("name", c_char_p), ("length", c_size_t), ("labels", Strings),
                ("numbers", POINTER(c_double))]


class Point(Structure):
    _fields_ = [("value", c_double), ("ci_low", c_double), ("ci_high", c_double),
                ("events", c_double), ("opportunities", c_double), ("trials", c_uint64),
                ("stopped_by", c_char_p)]


class Selection(Structure):
    _fields_ = [("interface", c_uint32), ("variant", c_char_p), ("at", Strings),
                ("arrays", Strings)]


class Layout(Structure):
    _fields_ = [("snr_db", c_double), ("noise_variance", c_double), ("array_count", c_size_t),
                ("arrays", POINTER(Array))]


_FAILURE = POINTER(Failure)
_SIGNATURES: dict[str, tuple[Any, ...]] = {  # the result, then the arguments
    "version": (c_char_p,),
    "load": (c_void_p, POINTER(Scenario), _FAILURE),
    "free": (None, c_void_p),
    "check": (c_char_p, c_void_p, c_bool, POINTER(c_bool), _FAILURE),
    "run": (c_bool, c_void_p, POINTER(RunOptions), _FAILURE),
    "cancel": (None, c_void_p),
    "results_of": (c_void_p, c_void_p),
    "open": (c_void_p, c_char_p, _FAILURE),
    "close": (None, c_void_p),
    "is_complete": (c_bool, c_void_p),
    "axis": (c_bool, c_void_p, c_size_t, POINTER(Axis)),
    "metric": (c_char_p, c_void_p, c_size_t),
    "point": (c_bool, c_void_p, c_char_p, c_size_t, POINTER(Point)),
    "text": (c_char_p, c_void_p, c_int, _FAILURE),
    "plot": (c_bool, c_void_p, c_char_p, Strings, _FAILURE),
    "trials_open": (c_void_p, c_void_p, POINTER(Selection), _FAILURE),
    "trials_close": (None, c_void_p),
    "trials_layout": (POINTER(Layout), c_void_p),
    "trials_read": (c_bool, c_void_p, c_uint64, c_size_t, POINTER(c_void_p), _FAILURE),
    "export": (c_bool, c_void_p, c_char_p, c_bool, c_uint64, POINTER(c_uint64), _FAILURE),
}


def _load() -> ctypes.CDLL:
    """An installed package holds the library or a link to it, and a checkout has it in build/."""
    name, package = "liblinksim.so.1", Path(__file__).resolve().parent
    places = (package / name, package.parent.parent / "build" / name)
    path = os.environ.get("LINKSIM_LIBRARY") or next((str(p) for p in places if p.exists()), name)
    try:
        library = ctypes.CDLL(path)
        for function, (result, *arguments) in _SIGNATURES.items():
            declared = getattr(library, "linksim_" + function)
            declared.restype, declared.argtypes = result, arguments
    except (OSError, AttributeError) as error:
        raise ImportError(f"linksim cannot load its C library: {error}. Build it with `cmake "
                          "--build build`, or name it in LINKSIM_LIBRARY.") from None
    return library


c = _load()


def version() -> str:
    return decode(c.linksim_version())


def call(function: Any, *arguments: object) -> Any:
    """Calls a function whose last argument is the error, and raises that."""
    failure = Failure()
    result = function(*arguments, failure)
    if result is None or result is False:
        raise failure.exception()
    return result


def decode(text: bytes) -> str:
    return text.decode(errors="replace")


def encode(text: FilePath) -> bytes:
    encoded = os.fspath(text).encode(errors="surrogateescape")
    if b"\0" in encoded:
        raise InputError(f"{text!r:.80} holds a zero character")
    return encoded


def strings(texts: str | Iterable[str] | None) -> "ctypes.Array[c_char_p] | None":
    """A list that ends with NULL. One text counts as a list of one."""
    if texts is None:
        return None
    encoded = [encode(text) for text in ([texts] if isinstance(texts, str) else texts)]
    return (c_char_p * (len(encoded) + 1))(*encoded)


def whole(name: str, number: Any, least: int = 0, most: int = 2**31 - 1) -> int:
    """Checks an integer, which ctypes would silently wrap. 1e5 counts as one."""
    try:
        exact = operator.index(
            int(number) if isinstance(number, float) and number.is_integer() else number)
        if least <= exact <= most:
            return exact
    except TypeError:
        pass
    raise InputError(f"{name} must be a whole number from {least} to {most}, not {number!r}")
