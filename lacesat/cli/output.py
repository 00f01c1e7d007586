"""What the commands share for printing: exit codes, messages, tables, numbers and progress bars."""

import json
import logging
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from decimal import Decimal
from enum import IntEnum
from math import ceil, floor, log10
from typing import Any

from lacesat.support.printable import printable
from lacesat.support.terminal import line_eraser


class Exit(IntEnum):
    """The exit codes. NO is a definite negative answer, such as a ground that is not lace."""

    OK = 0
    NO = 1
    BAD_INPUT = 2
    TIMEOUT = 3
    FAILED = 4
    PIPE_CLOSED = 141


def say(message: object) -> None:
    """Print a message on stderr, over the progress bar if there is one."""
    # A user's text within it, such as a path or a solver's output, must not steer the terminal.
    text = "\n".join(map(printable, str(message).expandtabs().split("\n")))
    print(f"{line_eraser(sys.stderr)}lacesat: {text}", file=sys.stderr, flush=True)


class _Sayer(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextmanager
def saying_the_log() -> Iterator[None]:
    """Print on stderr the warnings and notes that the API logs during the block."""
    log, handler = logging.getLogger("lacesat"), _Sayer()
    level = log.level
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


def print_under_bar(result: object) -> None:
    """Print a line on stdout, first clearing any progress bar from the terminal's line."""
    print(f"{line_eraser(sys.stdout)}{result}", flush=True)


def print_json(result: Any, **more: object) -> None:
    """Print a dataclass, with any `more` keys, as one line of JSON."""
    print(json.dumps(asdict(result) | more))


def print_table(rows: Iterable[Sequence[object]], headers: Sequence[str], left: int = 1) -> None:
    """Print a table without reformatting its cells. The first `left` columns are aligned left."""
    from tabulate import tabulate

    rows = list(rows)
    align = (["left"] * left + ["right"] * len(headers))[: len(headers)]
    print(tabulate(rows, headers, disable_numparse=True, colalign=align if rows else None))


def duration(seconds: float, digits: int | None = None) -> str:
    """Format a time in a fitting unit, with one decimal or with `digits` significant digits.

    >>> duration(150), duration(86400 * 3.14, digits=2)
    ('2.5 min', '3.1 days')
    """
    units = (("years", 365.25 * 86400), ("days", 86400), ("h", 3600), ("min", 60))
    unit, size = next((item for item in units if seconds >= 2 * item[1]), ("s", 1))
    value = seconds / size
    return f"{float(f'{value:.{digits}g}'):,g} {unit}" if digits else f"{value:,.1f} {unit}"


def with_interval(value: float, interval: tuple[float, float]) -> str:
    """Format an estimate and its interval, down to the first digit of the margin of error.

    The interval is rounded outwards.

    >>> with_interval(1.8334e13, (1.7781e13, 1.8892e13))
    '1.83e+13 (95% confidence interval 1.77e+13 to 1.89e+13)'
    >>> with_interval(3531.2, (3320.4, 3742.0))
    '3,500 (95% confidence interval 3,300 to 3,800)'
    """
    low, high = interval
    place = floor(log10(max(high - value, value / 1e4) or 1))

    def shown(steps: int) -> str:
        number = Decimal(steps).scaleb(place)
        return f"{number:,f}" if -4 <= number.adjusted() < 6 or not steps else f"{number:e}"

    step = 10.0**place
    ends = f"{shown(floor(low / step + 1e-9))} to {shown(ceil(high / step - 1e-9))}"
    return f"{shown(round(value / step))} (95% confidence interval {ends})"


@contextmanager
def progress_bar(unit: str, show: bool = True) -> Iterator[Callable[[Any], None]]:
    """Give a function that shows each `Progress` as a bar on stderr, if that is a terminal."""
    bar = None
    if show and sys.stderr.isatty():
        from tqdm import tqdm

        bar = tqdm(unit=f" {unit}", delay=0.5, leave=False, miniters=0, dynamic_ncols=True)

    def report(progress: Any) -> None:
        if bar is not None:
            bar.total = progress.total
            bar.set_postfix_str(f"{progress.grounds:,} grounds" if progress.grounds else "", False)
            bar.update(progress.done - bar.n)

    try:
        yield report
    finally:
        if bar is not None:
            bar.close()
