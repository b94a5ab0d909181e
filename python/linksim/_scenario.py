"""Scenarios and settings as the text that the library reads."""
import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._errors import InputError
from ._library import FilePath, encode

Scenario = FilePath | Mapping[str, Any]
Settings = Mapping[str, Any] | Iterable[str]

UNNAMED = "<scenario>"
MOST_VALUES = 100_000  # as in a scenario file


def _plain(value: object, place: str) -> object:
    if isinstance(value, np.floating):
        return float(str(value))  # a float32 of 0.1 means 0.1
    if isinstance(value, np.generic) or (isinstance(value, np.ndarray) and value.ndim == 0):
        return _plain(value[()] if isinstance(value, np.ndarray) else value.item(), place)
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, Mapping):
        return {str(key): _plain(item, f"{place}.{key}" if place else str(key))
                for key, item in value.items()}
    if not isinstance(value, (list, tuple, range, np.ndarray)):
        raise InputError(f"{place} is of type {type(value).__name__}; a scenario holds real "
                         "numbers, text, lists, ranges, arrays and dicts")
    if len(value) > MOST_VALUES:
        raise InputError(f"{place} has more than {MOST_VALUES} values")
    return [_plain(item, f"{place}[{index}]") for index, item in enumerate(value)]


def path_and_text(scenario: Scenario) -> tuple[bytes, bytes | None]:
    if isinstance(scenario, Mapping):
        scenario = json.dumps(_plain(scenario, ""), ensure_ascii=False, indent=1) + "\n"
    if isinstance(scenario, str) and "\n" in scenario:
        return encode(UNNAMED), encode(scenario)
    if not isinstance(scenario, (str, os.PathLike)):
        raise InputError("a scenario is a path, a dict or lines of YAML, not of type "
                         + type(scenario).__name__)
    return encode(scenario), None


def assignments(settings: Settings, quoted: bool) -> list[str]:
    """Each as KEY=VALUE. The value of a `--set` is YAML, and that of an `--at` is bare text."""
    if not isinstance(settings, Mapping):
        return [settings] if isinstance(settings, str) else list(settings)
    return [f"{key}={value}" if isinstance(value, str) and not quoted
            else f"{key}={json.dumps(_plain(value, key), ensure_ascii=False)}"
            for key, value in settings.items()]
