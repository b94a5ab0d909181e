"""A version for a receiver that states none: a hash of its code, and of what the code refers to.

A needless change of version only refuses to continue a study, while a missed one mixes the counts
of two receivers. In doubt, a thing is therefore hashed."""
import dis
import functools
import hashlib
import pickle
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType, MethodType, ModuleType

import numpy as np


def _is_installed(module: str | None) -> bool:
    if module in sys.builtin_module_names or (module or "").partition(".")[0] == __package__:
        return True
    path = getattr(sys.modules.get(module or ""), "__file__", None) or ""
    return module != "__main__" and (
        "-packages/" in path or path.startswith(sysconfig.get_path("stdlib")))


def _names(code: CodeType, opcode: str = "") -> Iterator[str]:
    yield from (step.argval for step in dis.get_instructions(code)
                if step.opcode in dis.hasname and step.opname.startswith(opcode))
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant, opcode)


def _function_parts(function: FunctionType) -> list[object]:
    code = function.__code__
    used = [function.__globals__.get(name) for name in _names(code, "LOAD_GLOBAL")]
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # it has no value yet
            used.append(cell.cell_contents)
    members = [vars(module).get(name) for module in used
               if isinstance(module, ModuleType) and not _is_installed(module.__name__)
               for name in _names(code)]
    return [code, function.__defaults__, function.__kwdefaults__, *used, *members]


def _parts(thing: object) -> bytes | list[object]:
    """The bytes that stand for a thing, or the things that it is made of."""
    if thing is None or isinstance(thing, (str, bytes, int, float, complex)):
        return repr(thing).encode()
    if isinstance(thing, np.ndarray) and thing.dtype != object:
        return f"{thing.dtype}{thing.shape}".encode() + thing.tobytes()
    if isinstance(thing, (list, tuple)):
        return list(thing)
    if isinstance(thing, dict):
        return [*thing.keys(), *thing.values()]
    if isinstance(thing, (set, frozenset)):
        return b"".join(sorted(_digest(item, {}) for item in thing))
    if isinstance(thing, CodeType):
        return [thing.co_code, thing.co_consts, thing.co_names]
    if isinstance(thing, ModuleType):
        return thing.__name__.encode()
    if isinstance(thing, MethodType):
        return [thing.__func__, thing.__self__]
    if isinstance(thing, functools.partial):
        return [thing.func, thing.args, thing.keywords]
    if isinstance(thing, property):
        return [thing.fget]
    if isinstance(thing, FunctionType) and not _is_installed(thing.__globals__.get("__name__")):
        return _function_parts(thing)
    if callable(thing) and hasattr(thing, "__wrapped__"):
        return [thing.__wrapped__]
    if isinstance(thing, type) and not _is_installed(thing.__module__):
        return [thing.__bases__, {name: member for name, member in vars(thing).items()
                                  if callable(member) or not name.startswith("__")}]
    if isinstance(thing, classmethod):
        return [thing.__func__]
    if not isinstance(thing, type) and not _is_installed(type(thing).__module__):
        slots = [getattr(thing, name, None) for name in getattr(thing, "__slots__", ())]
        return [type(thing), getattr(thing, "__dict__", None), slots]
    with suppress(Exception):  # a library's object, such as a trained model
        return pickle.dumps(thing, protocol=4)
    return str(getattr(thing, "__qualname__", type(thing).__qualname__)).encode()


def _digest(thing: object, known: dict[int, tuple[object, bytes]]) -> bytes:
    """`known` ends cycles, and keeps each thing alive so that no other takes its id."""
    if id(thing) not in known:
        known[id(thing)] = thing, b""
        parts = _parts(thing)
        whole = parts if isinstance(parts, bytes) else b"".join(_digest(p, known) for p in parts)
        known[id(thing)] = thing, hashlib.sha256(whole).digest()
    return known[id(thing)][1]


def fingerprint(function: object) -> str:
    return "code-" + _digest(function, {}).hex()[:12]
