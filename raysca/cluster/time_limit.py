"""A time limit on each call of an objective."""

import contextlib
import faulthandler
import functools
import signal
import threading
import time
from collections.abc import Iterator
from types import FrameType
from typing import TextIO

from raysca.cluster.programs import Programs
from raysca.core.arrays import Floats
from raysca.core.problem import Problem
from raysca.core.values import Measure, Values, point_by_point

_GRACE_SECONDS = 3.0
_REARM_SECONDS = 1.0  # setting faulthandler's timer starts a thread, which is too slow for every call

# Set in actors. Compiled code ignores the alarm; then faulthandler writes here and ends the process.
crash_log: TextIO | None = None


class TimeLimitExceeded(BaseException):
    """No Exception, so that an objective's own `except Exception` lets it through."""


@contextlib.contextmanager
def time_limited(problem: Problem, seconds: float | None) -> Iterator[Measure]:
    """The problem's `measure`, ending in TimeLimitExceeded if one call of the objective takes longer.

    The programs that the objective has started are ended then too.
    """
    if seconds is None or threading.current_thread() is not threading.main_thread():
        yield problem.measure
        return
    armed_at = -_REARM_SECONDS
    programs = Programs()

    def raise_timeout(number: int, frame: FrameType | None) -> None:
        programs.end()  # first, or the objective might wait for them as it unwinds
        raise TimeLimitExceeded(f"one evaluation took longer than timeout={seconds:g} s")

    def call(x: Floats) -> Values:
        nonlocal armed_at
        if crash_log and time.monotonic() - armed_at > _REARM_SECONDS:
            faulthandler.dump_traceback_later(seconds + _GRACE_SECONDS, exit=True, file=crash_log)
            armed_at = time.monotonic()
        programs.overdue_at = time.monotonic() + seconds
        signal.setitimer(signal.ITIMER_REAL, seconds)
        try:
            return problem.measure(x)
        finally:
            programs.overdue_at = None
            signal.setitimer(signal.ITIMER_REAL, 0)

    previous = signal.signal(signal.SIGALRM, raise_timeout)
    try:
        with programs.watched():
            yield call if problem.vectorized else functools.partial(point_by_point, call)
    finally:
        signal.signal(signal.SIGALRM, previous)
        if crash_log:
            faulthandler.cancel_dump_traceback_later()
