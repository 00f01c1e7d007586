"""The pictures of a comparison."""

import io
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from statistics import median

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from lacesat.search.experiments.trial import TIMES, Trial, timed_by

MAX_LINES = 20
Times = dict[str, dict[str, float]]


def median_times(trials: Sequence[Trial]) -> Times:
    """[method][period]: the median seconds, a failed trial counting as infinite."""
    seconds: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for trial in trials:
        seconds[trial.method][trial.period].append(
            trial.seconds if trial.status == "ok" else np.inf
        )
    return {m: {p: median(s) for p, s in periods.items()} for m, periods in seconds.items()}


def _cost(times: Times, method: str) -> tuple[int, float]:
    finite = [seconds for seconds in times[method].values() if seconds < np.inf]
    return -len(finite), sum(finite)


def _best_solvers(trials: Sequence[Trial], times: Times) -> Times:
    """All methods, fastest first. If several recipes make too many, each with its best solver."""
    is_crowded = len(times) > MAX_LINES and len({t.encoding for t in trials if t.encoding}) > 1
    kinds = {t.method: t.encoding or t.engine if is_crowded else t.method for t in trials}
    best: dict[str, str] = {}
    for method in sorted(times, key=partial(_cost, times)):
        best.setdefault(kinds[method], method)
    return {method: times[method] for method in best.values()}


def _lines(axes: Axes, lines: dict[str, tuple[Sequence[float], Sequence[float]]]) -> None:
    handles = [
        axes.plot(*line, marker="osD^v"[i // 10 % 5], linestyle=["-", "--"][i // 10 % 2], ms=4)[0]
        for i, line in enumerate(lines.values())
    ]
    finite = [s for _, seconds in lines.values() for s in seconds if s < np.inf]
    if finite and max(finite) > 10 * min(finite):  # within one decade, a log axis has no labels
        axes.set_yscale("log")
    axes.grid(alpha=0.3)
    axes.legend(handles, list(lines), loc="upper left", bbox_to_anchor=(1, 1), fontsize=8)


def _cactus(axes: Axes, trials: Sequence[Trial], times: Times, unit: str) -> None:
    lines: dict[str, tuple[Sequence[float], Sequence[float]]] = {}
    for method in _best_solvers(trials, times):
        solved = sorted(t.seconds for t in trials if t.method == method and t.status == "ok")
        lines[method] = range(1, len(solved) + 1), solved
    _lines(axes, lines)
    axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)  # type: ignore[call-arg]
    axes.set(xlabel="trials finished", ylabel=unit, title="Trials finished within a time")


def _by_size(trials: Sequence[Trial]) -> list[str]:
    counts = {t.period: t.count for t in trials if t.count is not None and t.truth is None}
    return sorted(dict.fromkeys(t.period for t in trials), key=lambda p: counts.get(p, np.inf))


def _growth(axes: Axes, trials: Sequence[Trial], times: Times, unit: str) -> None:
    periods = _by_size(trials)
    places = range(len(periods))
    best = _best_solvers(trials, times)
    _lines(axes, {m: (places, [best[m].get(p, np.inf) for p in periods]) for m in best})
    axes.set_xticks(places, periods)
    axes.set(xlabel="period, by number of grounds", ylabel=f"median {unit}")
    axes.set_title("Growth with the period")


def _heat(axes: Axes, trials: Sequence[Trial], times: Times, unit: str) -> None:
    """At the largest period that most methods finished."""
    periods = _by_size(trials)
    finished = {p: sum(times[m].get(p, np.inf) < np.inf for m in times) for p in periods}
    period = ([p for p in periods if 2 * finished[p] > len(times)] or periods[:1])[-1]
    cells = {(t.encoding or t.engine, t.solver or "no solver"): t.method for t in trials}
    rows, columns = (list(dict.fromkeys(names)) for names in zip(*cells))
    grid = np.array([
        [times[cells[r, c]].get(period, np.nan) if (r, c) in cells else np.nan for c in columns]
        for r in rows
    ])  # fmt: skip
    known = grid[np.isfinite(grid)].clip(1e-4)
    scale = LogNorm(known.min(), known.max() * 1.01) if len(known) else LogNorm(1, 2)
    axes.imshow(np.ma.masked_invalid(grid), norm=scale, cmap="YlOrRd", aspect="auto")
    for (y, x), seconds in np.ndenumerate(grid):
        text = "" if np.isnan(seconds) else "failed" if np.isinf(seconds) else f"{seconds:.3g}"
        dark = np.isfinite(seconds) and scale(max(seconds, 1e-4)) > 0.65
        axes.text(x, y, text, ha="center", va="center", size=8, color="white" if dark else "black")
    axes.set_xticks(range(len(columns)), columns, rotation=40, ha="right")
    axes.set_yticks(range(len(rows)), rows)
    axes.set_title(f"Median {unit} at {period}")


def _scatter(axes: Axes, trials: Sequence[Trial], pair: Sequence[str], unit: str) -> None:
    """One mark for each period, seed and repeat. A failed trial stands on the dashed line."""
    own = [{t.instance: t for t in trials if t.method == method} for method in pair]
    solved = [max(t.seconds, 1e-4) for side in own for t in side.values() if t.status == "ok"]
    low, failed = min(solved, default=1) / 2, 2 * max(solved, default=1)
    for i, period in enumerate(_by_size(trials)):
        instances = [key for key in own[0] if key[0] == period and key in own[1]]
        x, y = (
            [
                max(side[key].seconds, 1e-4) if side[key].status == "ok" else failed
                for key in instances
            ]
            for side in own
        )
        axes.scatter(x, y, marker="osD^v"[i % 5], label=period, alpha=0.8, zorder=3)
    ends = low, 1.5 * failed
    axes.plot(ends, ends, color="grey", linewidth=1, label="equal")
    if len(solved) < sum(map(len, own)):
        axes.plot([low, failed, failed], [failed, failed, low], "k--", linewidth=1, label="failed")
    axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends, aspect="equal")
    axes.set(
        xlabel=pair[0], ylabel=pair[1], title=f"{unit.capitalize()}, one method against another"
    )
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=8)


def plots(trials: Sequence[Trial], by: str, pair: Sequence[str] | None) -> dict[str, bytes]:
    """PNG files by name. With no `pair`, the scatter plot shows the two best methods."""
    trials, unit, files = timed_by(trials, by), TIMES[by], {}
    times = median_times(trials)
    kinds = {"cactus": _cactus, "growth": _growth, "heatmap": _heat} if trials else {}
    drawings = {name: partial(draw, times=times) for name, draw in kinds.items()}
    if len(pair := pair or sorted(times, key=partial(_cost, times))[:2]) == 2:
        drawings["scatter"] = partial(_scatter, pair=pair)
    with matplotlib.rc_context({"text.parse_math": False, "axes.formatter.use_mathtext": False}):
        for name, draw in drawings.items():
            figure = Figure(figsize=(7 if name == "scatter" else 10, 5.5), layout="constrained")
            axes = figure.subplots()
            draw(axes, trials, unit=unit)
            for axis in (axis for axis in (axes.xaxis, axes.yaxis) if axis.get_scale() == "log"):
                low, high = axis.get_view_interval()
                axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
                axis.set_major_formatter("{x:g}")
                axis.set_minor_formatter("")
            image = io.BytesIO()
            figure.savefig(image, format="png", dpi=100, metadata={"Software": None})
            files[f"{name}.png"] = image.getvalue()
    return files
