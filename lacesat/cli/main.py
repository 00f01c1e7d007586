"""The entry point. It imports next to nothing before it is ready for Ctrl-C."""

import os
import sys

INTERRUPTED = 130


def _say_interrupted() -> None:
    over_bar = "\r\x1b[K" if sys.stderr.isatty() else ""
    print(f"{over_bar}lacesat: interrupted", file=sys.stderr, flush=True)


def _run(argv: list[str], pressed: list[int]) -> int:
    import signal
    import threading

    def interrupt(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_IGN)
        pressed.append(number)
        raise KeyboardInterrupt

    def swallowed(error: "sys.UnraisableHookArgs") -> None:
        """The interrupt came where Python cannot pass it on, such as in a finaliser."""
        if not pressed:
            return usual(error)
        _say_interrupted()
        os._exit(INTERRUPTED)

    usual = sys.unraisablehook
    is_ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if is_ours:
        signal.signal(signal.SIGINT, interrupt)
        sys.unraisablehook = swallowed
    try:
        from lacesat.cli.dispatch import run

        return run(argv)
    finally:
        if is_ours and not pressed:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            sys.unraisablehook = usual


def main(argv: list[str] | None = None) -> int:
    pressed: list[int] = []
    try:
        return _run(sys.argv[1:] if argv is None else argv, pressed)
    except BaseException as error:
        # A library that is interrupted while it loads may raise an error of its own.
        if not pressed and not isinstance(error, KeyboardInterrupt):
            raise
        _say_interrupted()
        return INTERRUPTED
