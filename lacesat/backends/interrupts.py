"""Keeping Ctrl-C safe while python-sat runs.

For each call from the main thread, python-sat sets a handler of its own for SIGINT, which jumps out
of the call by `longjmp`. That leaves the handler set and the signal blocked, so the next Ctrl-C
jumps into a call that is over. And a jump out of `malloc`, or out of a propagator's Python code,
wrecks the process at once.

So our calls get no such handler, and Python sees a signal when the call returns. A call that may
take long must therefore run in a worker process, which is simply killed, or `in_slices`.
"""

import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from pysat._utils import MainThread

SLICE_CONFLICTS = 10_000

_is_main_thread = MainThread.check


def _wants_a_handler() -> bool:
    """Say no if python-sat was called from within lacesat. A user's own calls stay as they are."""
    frame = sys._getframe()
    while frame.f_back:
        frame = frame.f_back
        if frame.f_globals.get("__name__", "").startswith("lacesat."):
            return False
    return bool(_is_main_thread())


def keep_signals_with_python() -> None:
    """Replace the test by which python-sat's solvers and encoders decide to set their handler.

    builtin.py calls this once, when it is imported.
    """
    MainThread.check = staticmethod(_wants_a_handler)


def in_slices(solver: Any, assumptions: Sequence[int] = ()) -> bool:
    """Solve as `solver.solve` does, but return to Python now and then, so that a signal is seen."""
    while True:
        solver.conf_budget(SLICE_CONFLICTS)
        answer: bool | None = solver.solve_limited(assumptions)
        if answer is not None:
            return answer


@contextmanager
def signals_held() -> Iterator[None]:
    """Put off Python's handlers of Ctrl-C and SIGTERM until the block ends.

    They would raise an exception in a propagator's code, and python-sat before 1.9 takes that for
    the propagator's answer.
    """
    held: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM)
    is_main = threading.current_thread() is threading.main_thread()
    handlers = {
        n: signal.getsignal(n) for n in numbers if is_main and callable(signal.getsignal(n))
    }
    try:
        for number in handlers:
            signal.signal(number, lambda arrived, _: held.append(arrived))
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for arrived in held:
            signal.raise_signal(arrived)
