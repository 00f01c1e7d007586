"""The entry point. It imports almost nothing until its handler for Ctrl-C is installed."""

import os
import sys

INTERRUPTED = 130


def _say_interrupted() -> None:
    clear_line = "\r\x1b[K" if sys.stderr.isatty() else ""
    print(f"{clear_line}lacesat: interrupted", file=sys.stderr, flush=True)


def _run(argv: list[str], interrupts: list[int]) -> int:
    """Run a command with a handler for Ctrl-C, which notes the signal in `interrupts`."""
    import signal
    import threading

    def interrupt(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_IGN)
        interrupts.append(number)
        raise KeyboardInterrupt

    def on_unraisable(error: "sys.UnraisableHookArgs") -> None:
        """Exit if Ctrl-C came where Python cannot propagate it, such as in a finaliser."""
        if not interrupts:
            return previous_hook(error)
        _say_interrupted()
        os._exit(INTERRUPTED)

    previous_hook = sys.unraisablehook
    owns_sigint = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if owns_sigint:
        signal.signal(signal.SIGINT, interrupt)
        sys.unraisablehook = on_unraisable
    try:
        from lacesat.cli.dispatch import run

        return run(argv)
    finally:
        if owns_sigint and not interrupts:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            sys.unraisablehook = previous_hook


def main(argv: list[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    interrupts: list[int] = []
    try:
        return _run(sys.argv[1:] if argv is None else argv, interrupts)
    except BaseException as error:
        # A library that is interrupted while it loads may raise an error of its own.
        if not interrupts and not isinstance(error, KeyboardInterrupt):
            raise
        _say_interrupted()
        return INTERRUPTED
