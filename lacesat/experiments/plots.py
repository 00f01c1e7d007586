"""The pictures of a comparison."""

import io
from collections import defaultdict
from collections.abc import Sequence
from statistics import median

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from lacesat.experiments.trial import Trial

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


def _best_solvers(trials: Sequence[Trial], times: Times) -> Times:
    """All methods, fastest first. If that is too many lines, each recipe with its best solver."""

    def cost(method: str) -> tuple[int, float]:
        finite = [seconds for seconds in times[method].values() if seconds < np.inf]
        return -len(finite), sum(finite)

    kinds = {
        t.method: t.encoding or t.engine if len(times) > MAX_LINES else t.method for t in trials
    }
    best: dict[str, str] = {}
    for method in sorted(times, key=cost):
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


def _cactus(axes: Axes, trials: Sequence[Trial], times: Times) -> None:
    lines: dict[str, tuple[Sequence[float], Sequence[float]]] = {}
    for method in _best_solvers(trials, times):
        solved = sorted(t.seconds for t in trials if t.method == method and t.status == "ok")
        lines[method] = range(1, len(solved) + 1), solved
    _lines(axes, lines)
    axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)  # type: ignore[call-arg]
    axes.set(xlabel="trials finished", ylabel="seconds", title="Trials finished within a time")


def _by_size(trials: Sequence[Trial]) -> list[str]:
    counts = {trial.period: trial.count for trial in trials if trial.count is not None}
    return sorted(dict.fromkeys(t.period for t in trials), key=lambda p: counts.get(p, np.inf))


def _growth(axes: Axes, trials: Sequence[Trial], times: Times) -> None:
    periods = _by_size(trials)
    places = range(len(periods))
    best = _best_solvers(trials, times)
    _lines(axes, {m: (places, [best[m].get(p, np.inf) for p in periods]) for m in best})
    axes.set_xticks(places, periods)
    axes.set(xlabel="period, by number of grounds", ylabel="median seconds")
    axes.set_title("Growth with the period")


def _heat(axes: Axes, trials: Sequence[Trial], times: Times) -> None:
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
    axes.set_title(f"Median seconds at {period}")


def plots(trials: Sequence[Trial]) -> dict[str, bytes]:
    """PNG files by name."""
    times, files = median_times(trials), {}
    with matplotlib.rc_context({"text.parse_math": False, "axes.formatter.use_mathtext": False}):
        for name, draw in (("cactus", _cactus), ("growth", _growth), ("heatmap", _heat)):
            figure = Figure(figsize=(10, 5.5), layout="constrained")
            axes = figure.subplots()
            draw(axes, trials, times)
            if axes.get_yscale() == "log":
                axes.yaxis.set_major_formatter("{x:g}")
                axes.yaxis.set_minor_formatter("")
            image = io.BytesIO()
            figure.savefig(image, format="png", dpi=100, metadata={"Software": None})
            files[f"{name}.png"] = image.getvalue()
    return files
