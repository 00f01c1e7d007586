"""The entry point. It imports almost nothing until its handler for Ctrl-C is installed.

SIGTERM, which `timeout` and schedulers send, is treated as Ctrl-C is: it raises KeyboardInterrupt.
"""

import os
import sys

SIGINT, SIGTERM = 2, 15


def _report_stop(number: int) -> int:
    """Say that a signal has stopped the command, and return the exit code that a shell gives it."""
    from lacesat.support.terminal import line_eraser

    word = "terminated" if number == SIGTERM else "interrupted"
    print(f"{line_eraser(sys.stderr)}lacesat: {word}", file=sys.stderr, flush=True)
    return 128 + number


def _run(argv: list[str], signals: list[int]) -> int:
    """Run a command with a handler for Ctrl-C and SIGTERM, which notes the first in `signals`."""
    import signal
    import threading
    from typing import Any

    def stop(number: int, _: object) -> None:
        if not signals:  # a second one, as `timeout` sends, must not stop us saving the work
            signals.append(number)
            raise KeyboardInterrupt

    def on_unraisable(error: "sys.UnraisableHookArgs") -> None:
        """Exit if the signal came where Python cannot propagate it, such as in a finaliser."""
        if not signals:
            return previous_hook(error)
        os._exit(_report_stop(signals[0]))

    previous_hook = sys.unraisablehook
    defaults: dict[int, Any] = {SIGINT: signal.default_int_handler, SIGTERM: signal.SIG_DFL}
    is_main = threading.current_thread() is threading.main_thread()
    owned = [n for n, default in defaults.items() if is_main and signal.getsignal(n) is default]
    for number in owned:
        signal.signal(number, stop)
    if owned:
        sys.unraisablehook = on_unraisable
    try:
        from lacesat.cli.dispatch import run

        return run(argv)
    finally:
        for number in owned:  # while Python exits, a second signal would otherwise kill it
            signal.signal(number, signal.SIG_IGN if signals else defaults[number])
        if owned and not signals:
            sys.unraisablehook = previous_hook


def main(argv: list[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    signals: list[int] = []
    try:
        code = _run(sys.argv[1:] if argv is None else argv, signals)
    except BaseException as error:
        # A library that is interrupted while it loads may raise an error of its own.
        if not signals and not isinstance(error, KeyboardInterrupt):
            raise
        return _report_stop(signals[0] if signals else SIGINT)
    # The studio returns as usual, since Ctrl-C is the way to end it.
    return _report_stop(SIGTERM) if SIGTERM in signals else code
