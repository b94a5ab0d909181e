"""Brings the library's callbacks to the caller's thread.

The library works on a thread of its own, and calls back from any of its workers. Serving those
calls on the caller's thread makes Ctrl-C, debuggers, thread-local contexts and tracebacks work, and
no function of the user's ever runs twice at once."""
import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import TypeVar

T = TypeVar("T")

POLL_S = 0.05  # a signal that another thread takes does not wake the caller's


class Abandoned(Exception):
    """The caller's thread has met an exception, and serves no more."""


class Relay:
    def __init__(self) -> None:
        self._jobs: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()
        self._abandoned = False
        self.has_stopped = False  # the work has ended since it was abandoned
        self.late_error: BaseException | None = None  # of that work

    def post(self, job: Callable[[], object]) -> None:
        """From any thread: has the job done, and does not wait."""
        self._jobs.put(job)

    def ask(self, job: Callable[[], T]) -> T:
        """From a worker: has the job done, and waits for its result."""
        answer: Future[T] = Future()
        self.post(lambda: answer.set_result(job()))
        # Ctrl-C can strike between any two lines of the caller's thread, and so lose a job.
        while not self._abandoned:
            with suppress(TimeoutError):
                return answer.result(POLL_S)
        raise Abandoned

    def serve(self, work: Callable[[], T], cancel: Callable[[], object]) -> T:
        """Does the work on another thread, and jobs on this one until it ends. An exception here
        cancels the work and waits for it. After a second Ctrl-C the work ends unattended, so it must
        hold references to all that it uses."""
        outcome: Future[T] = Future()

        def perform() -> None:
            if not outcome.set_running_or_notify_cancel():
                return
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)
            self.post(lambda: None)  # wakes the caller

        try:
            threading.Thread(target=perform, name="linksim").start()
            while not (outcome.done() and self._jobs.empty()):
                try:
                    job = self._jobs.get(timeout=POLL_S)
                except queue.Empty:
                    continue
                job()
        except BaseException:
            self._abandoned = True
            cancel()
            if not outcome.cancel():
                while not outcome.done():
                    wait([outcome], POLL_S)
                self.has_stopped, self.late_error = True, outcome.exception()
            raise
        return outcome.result()
