"""A time limit on each call of an objective."""

import contextlib
import faulthandler
import signal
import threading
import time
from collections.abc import Iterator
from types import FrameType
from typing import TextIO

from raysca.core.arrays import Floats
from raysca.core.problem import Measure, Problem, Values, join

_GRACE_SECONDS = 3.0
_REARM_SECONDS = 1.0  # setting faulthandler's timer starts a thread, which is too slow for every call

# Set in actors. Compiled code ignores the alarm; then faulthandler writes here and ends the process.
crash_log: TextIO | None = None


class TimeLimitExceeded(BaseException):
    """No Exception, so that an objective's own `except Exception` lets it through."""


@contextlib.contextmanager
def time_limited(problem: Problem, seconds: float | None) -> Iterator[Measure]:
    """The problem's `measure`, ending in TimeLimitExceeded if one call of the objective takes longer."""
    if seconds is None or threading.current_thread() is not threading.main_thread():
        yield problem.measure
        return
    armed_at = -_REARM_SECONDS

    def raise_timeout(number: int, frame: FrameType | None) -> None:
        raise TimeLimitExceeded(f"one evaluation took longer than timeout={seconds:g} s")

    def call(x: Floats) -> Values:
        nonlocal armed_at
        if crash_log and time.monotonic() - armed_at > _REARM_SECONDS:
            faulthandler.dump_traceback_later(seconds + _GRACE_SECONDS, exit=True, file=crash_log)
            armed_at = time.monotonic()
        signal.setitimer(signal.ITIMER_REAL, seconds)
        try:
            return problem.measure(x)
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)

    def call_point_by_point(x: Floats) -> Values:
        return join([call(x[i : i + 1]) for i in range(len(x))])

    previous = signal.signal(signal.SIGALRM, raise_timeout)
    try:
        yield call if problem.vectorized else call_point_by_point
    finally:
        signal.signal(signal.SIGALRM, previous)
        if crash_log:
            faulthandler.cancel_dump_traceback_later()
