"""A loaded scenario, with its receivers and listeners."""
import ctypes
import json
import re
import weakref
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from numpy.typing import NDArray

from . import _library as lib
from ._errors import Error, InputError, warn
from ._fingerprint import fingerprint
from ._library import c, decode
from ._progress import Display, Progress, ProgressChoice
from ._receivers import AnswerForm, Batch, Function, Receiver, convert_answers
from ._relay import Abandoned, Relay
from ._scenario import UNNAMED, Scenario, Settings, assignments, path_and_text

Receivers = Mapping[str, Function]

ABANDONED = "the caller has stopped"


class Handle:
    """Something of the library's, which is released with its last reference, before its owner."""

    def __init__(self, address: int, release: Callable[[int], None], owner: object = None) -> None:
        self._as_parameter_ = ctypes.c_void_p(address)
        weakref.finalize(self, lambda kept: release(address), owner).atexit = False


class Binding:
    """A receiver as the library calls it. Only `_answer` runs on the caller's thread."""

    def __init__(self, name: str, receiver: Receiver, relay: Relay,
                 advise: Callable[[str], str]) -> None:
        self._name, self._receiver, self._relay, self._advise = name, receiver, relay, advise
        self._inputs: dict[int, dict[str, NDArray[Any]] | MemoryError] = {}  # by batch address

    def describe(self) -> lib.Receiver:
        own = self._receiver
        return lib.Receiver(
            lib.INTERFACE, lib.encode(self._name), lib.encode(str(own.version)),
            lib.strings(own.genie), lib.whole("batch_trials", own.batch_trials, 1),
            concurrent=True,  # the relay puts the calls in a row
            presence_is_noise_ratio=own.presence_is_noise_ratio,
            receive=lib.Receive(self._receive), prepare=lib.Prepare(self._prepare))

    def _prepare(self, context: None, pointer: Any) -> None:
        """NumPy owns the inputs, so that one which the receiver keeps stays valid."""
        batch = pointer.contents
        wanted = [a for a in batch.arrays[:batch.array_count] if a.group != lib.GROUP_ANSWER]
        try:
            inputs = {decode(array.name): array.allocate(batch.trials) for array in wanted}
        except MemoryError as error:
            self._inputs[ctypes.addressof(batch)] = error
            return
        self._inputs[ctypes.addressof(batch)] = inputs
        for array, memory in zip(wanted, inputs.values()):
            array.data = memory.ctypes.data

    def _receive(self, context: None, pointer: Any, failure: Any) -> bool:
        try:
            self._exchange(pointer.contents)
            return True
        except BaseException as error:  # ctypes would print it, and return anything
            words = ABANDONED if isinstance(error, Abandoned) else repr(error)
            failure.contents.message = words.encode(errors="replace")[:1000]
            return False

    def _exchange(self, raw: lib.Batch) -> None:
        inputs = self._inputs.pop(ctypes.addressof(raw))
        if isinstance(inputs, MemoryError):
            raise inputs
        dimensions, forms, places = {}, {}, {}
        for array in raw.arrays[:raw.array_count]:
            name = decode(array.name)
            if array.group == lib.GROUP_ANSWER:
                places[name] = array
                forms[name] = AnswerForm(lib.DTYPES[array.type], array.dimension_names(),
                                         (raw.trials, *array.shape[:array.rank]))
            else:
                dimensions[name] = array.dimension_names()
        batch = Batch(inputs, raw.trials, dimensions, json.loads(raw.options_json),
                      {name: form.shape for name, form in forms.items()}, self._advise)
        for name, answer in self._relay.ask(lambda: self._answer(batch, forms)).items():
            ctypes.memmove(places[name].data, answer.ctypes.data, answer.nbytes)
            places[name].given = True

    def _answer(self, batch: Batch, forms: dict[str, AnswerForm]) -> dict[str, NDArray[Any]]:
        return convert_answers(self._name, self._receiver.function(batch), forms)


def _complete(receivers: Receivers | None) -> dict[str, Receiver]:
    if receivers is not None and not isinstance(receivers, Mapping):
        raise InputError("receivers must be a dict of names and functions, as in {'mine': mine}")
    completed = {}
    for name, given in (receivers or {}).items():
        own = given if isinstance(given, Receiver) else Receiver(given)
        if not isinstance(name, str) or not callable(own.function):
            raise InputError(f"receivers must map a name to a function, not {name!r} to a value of "
                             f"type {type(own.function).__name__}")
        completed[name] = (replace(own, version=fingerprint(own.function))
                           if own.version is None else own)
    return completed


class Source:
    """All that is needed to load a study."""

    def __init__(self, scenario: Scenario, sets: Settings, receivers: Receivers | None,
                 only_inspect: bool) -> None:
        self._path, self._text = path_and_text(scenario)
        self._is_dict = isinstance(scenario, Mapping)
        self._sets = assignments(sets, quoted=True)
        self._only_inspect = only_inspect
        self.receivers = _complete(receivers)

    def tidy(self, message: str) -> str:
        """A dict has no lines and columns."""
        return re.sub(UNNAMED + r"(:\d+)*: ", "", message) if self._is_dict else message

    def load(self, relay: Relay, receivers: Mapping[str, Receiver], **listeners: object) -> Handle:
        described = [
            ctypes.pointer(Binding(name, own, relay, self._adviser(name)).describe())
            for name, own in receivers.items()]
        scenario = lib.Scenario(
            lib.INTERFACE, self._path, self._text, 0, lib.strings(self._sets),
            (ctypes.POINTER(lib.Receiver) * (len(described) + 1))(*described),
            self._only_inspect, **listeners)
        return Handle(lib.call(c.linksim_load, scenario), c.linksim_free, scenario)

    def _adviser(self, receiver: str) -> Callable[[str], str]:
        def advise(name: str) -> str:
            """An array is the genie's if the scenario loads with a receiver that asks for it."""
            asking = replace(self.receivers[receiver], genie=[str(name)])
            try:
                self.load(Relay(), {**self.receivers, receiver: asking})
            except Error:
                return "The genie does not have it either, and no receiver is told the truth."
            return f"It is the genie's: ask for it with @linksim.receiver(genie=[{name!r}])."
        return advise


class Study:
    def __init__(self, source: Source, progress: ProgressChoice = False) -> None:
        self._source = source
        self._display = display = Display(progress)
        self.relay = relay = Relay()

        def on_progress(context: None, pointer: Any) -> None:
            raw = pointer.contents
            now = Progress(raw.fraction, raw.trials, raw.curve, raw.curve_count, raw.calibrating)
            relay.post(lambda: display.show(now))

        def tell(is_warning: bool, line: str) -> None:
            display.clear()
            (warn if is_warning else display.tell)(source.tidy(line))

        def on_message(context: None, is_warning: bool, line: bytes) -> None:
            relay.post(lambda: tell(is_warning, decode(line)))

        self.handle: Handle = self._serve(
            lambda: source.load(relay, source.receivers, on_progress=lib.OnProgress(on_progress),
                                on_message=lib.OnMessage(on_message)), cancel=lambda: None)

    def _serve(self, work: Callable[[], Any], cancel: Callable[[], object]) -> Any:
        def attempt() -> Any:
            try:
                return work()
            except Error as error:
                raise type(error)(self._source.tidy(str(error))) from None

        try:
            return self.relay.serve(attempt, cancel)
        finally:
            self._display.clear()

    def call(self, function: Any, *arguments: object) -> Any:
        """As _library.call, for a function that may take long or call back."""
        return self._serve(lambda: lib.call(function, *arguments),
                           lambda: c.linksim_cancel(self.handle))
