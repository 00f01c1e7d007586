"""What the commands print besides their results."""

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


class Exit(IntEnum):
    OK = 0
    NO = 1
    BAD_INPUT = 2
    TIMEOUT = 3
    FAILED = 4
    PIPE_CLOSED = 141


def say(message: object) -> None:
    """A line on stderr."""
    over_bar = "\r\x1b[K" if sys.stderr.isatty() else ""
    print(f"{over_bar}lacesat: {message}", file=sys.stderr, flush=True)


class _Sayer(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


@contextmanager
def saying_the_log() -> Iterator[None]:
    """The API logs its warnings and hints. A command says them."""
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
    """A line on stdout that does not run into a progress bar on the same terminal."""
    if sys.stdout.isatty():
        print("\r\x1b[K", end="")
    print(result, flush=True)


def print_json(result: Any, **more: object) -> None:
    print(json.dumps(asdict(result) | more))


def print_table(rows: Iterable[Sequence[object]], headers: Sequence[str], left: int = 1) -> None:
    """Cells as they are. The first `left` columns are aligned left, and the rest right."""
    from tabulate import tabulate

    rows = list(rows)
    align = (["left"] * left + ["right"] * len(headers))[: len(headers)]
    print(tabulate(rows, headers, disable_numparse=True, colalign=align if rows else None))


def duration(seconds: float, digits: int | None = None) -> str:
    """With one decimal, or with so many significant digits."""
    units = (("years", 365.25 * 86400), ("days", 86400), ("h", 3600), ("min", 60))
    unit, size = next((item for item in units if seconds >= 2 * item[1]), ("s", 1))
    value = seconds / size
    return f"{float(f'{value:.{digits}g}'):,g} {unit}" if digits else f"{value:,.1f} {unit}"


def with_interval(value: float, interval: tuple[float, float]) -> str:
    """Down to the first digit of the margin, and the interval rounded outwards.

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
    """A bar on stderr if that is a terminal."""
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
