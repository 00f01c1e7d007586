"""The plots of a comparison by one measure: cactus, growth, heat map and scatter."""

import io
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from statistics import median

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator

from lacesat.search.experiments.measures import Measure
from lacesat.search.experiments.scores import (
    VIRTUAL_BEST,
    grouped,
    lacking_methods,
    rankable,
    ranking_of,
    scores_of,
    wrong_methods,
)
from lacesat.search.experiments.trial import Trial

MAX_LINES = 20
MAX_LABEL = 44
MARKERS = "osD^v"
OWN_COLOURS = ["black", "#d6006f", "#0033cc", "#006b3c"]

Line = tuple[Sequence[float], Sequence[float]]


@dataclass(frozen=True)
class Plotted:
    """What the plots draw on: the trials, the measure, and the names of the user's own methods."""

    trials: Sequence[Trial]
    measure: Measure
    own: Collection[str] = ()

    def value(self, trial: Trial) -> float:
        """Return a trial's value of the measure, which is infinite if the trial failed."""
        return (self.measure.of(trial) or 0) if trial.status in ("ok", "wrong") else np.inf

    @cached_property
    def medians(self) -> dict[str, dict[str, float]]:
        """The median value of each ranked method at each period, as [method][period]."""
        medians: dict[str, dict[str, float]] = {}
        cells = grouped(rankable(self.trials, self.measure), lambda t: (t.method, t.period))
        for (method, period), trials in cells.items():
            medians.setdefault(method, {})[period] = median(map(self.value, trials))
        return medians

    @cached_property
    def ranked(self) -> list[str]:
        """The methods of the ranking, best first."""
        return [m for m in ranking_of(scores_of(self.trials, self.measure)) if m != VIRTUAL_BEST]

    @cached_property
    def unranked(self) -> dict[str, str]:
        """The methods that are wrong or lack the measure, each with the word that marks it."""
        lacking = dict.fromkeys(lacking_methods(self.trials, self.measure), "not recorded")
        return lacking | dict.fromkeys(wrong_methods(self.trials), "wrong")

    @cached_property
    def periods(self) -> list[str]:
        """The periods, by their number of grounds. Those with no count come last."""
        counts = {t.period: t.count for t in self.trials if t.count is not None and t.truth is None}
        periods = dict.fromkeys(trial.period for trial in self.trials)
        return sorted(periods, key=lambda period: counts.get(period, np.inf))

    def stands_out(self, method: str) -> bool:
        """Say whether a method is the user's own, among others that are not."""
        return method in self.own and any(t.method not in self.own for t in self.trials)

    def label(self, method: str) -> str:
        """Return a method's name for a legend or an axis, marked if it is own or unranked."""
        marks = ["yours"] if self.stands_out(method) else []
        marks += [self.unranked[method]] if method in self.unranked else []
        return _shortened(method) + (f" ({', '.join(marks)})" if marks else "")

    def with_lines(self) -> list[str]:
        """Return the methods that get a line, best first.

        If several recipes make too many lines, each keeps only its best solver. The user's own
        methods are all kept besides.
        """
        recipes = {trial.encoding for trial in self.trials if trial.encoding}
        if len(self.ranked) <= MAX_LINES or len(recipes) < 2:
            return self.ranked
        kinds = {trial.method: trial.encoding or trial.engine for trial in self.trials}
        others = (method for method in self.ranked if method not in self.own)
        best = [methods[0] for methods in grouped(others, kinds.__getitem__).values()]
        return [method for method in self.ranked if method in self.own or method in best]

    def default_pair(self) -> list[str]:
        """Return the best own method and the best of the others, or else the two best."""
        own = [method for method in self.ranked if method in self.own]
        others = [method for method in self.ranked if method not in self.own]
        return [own[0], others[0]] if own and others else self.ranked[:2]


def _shortened(name: str) -> str:
    """Cut the middle out of a long name, such as a command, so that it leaves room for the plot."""
    half = MAX_LABEL // 2
    return name if len(name) <= MAX_LABEL else f"{name[:half]}…{name[-half:]}"


def _log_scale(set_scale: Callable[..., None], values: Collection[float]) -> None:
    """Make an axis logarithmic, with a linear stretch at its start if it must show a 0."""
    if 0 in values:
        set_scale("symlog", linthresh=min((value for value in values if value), default=1))
    else:
        set_scale("log")


def _lines(axes: Axes, plotted: Plotted, lines: dict[str, Line]) -> None:
    """Draw a line for each method, and a legend that also names the wrong methods."""
    handles, own = [], 0
    for i, (method, line) in enumerate(lines.items()):
        if plotted.stands_out(method):
            lap, colour = divmod(own, len(OWN_COLOURS))
            marker = "*PXhp<"[lap % 6]
            handles += axes.plot(
                *line, c=OWN_COLOURS[colour], marker=marker, ms=9, lw=2.5, zorder=3
            )
            own += 1
        else:
            lap = i // 10  # there are ten colours
            dashes = ["-", "--"][lap % 2]
            handles += axes.plot(*line, c=f"C{i}", marker=MARKERS[lap % 5], ls=dashes, ms=4, lw=1.2)
    finite = [value for _, values in lines.values() for value in values if value < np.inf]
    if finite and max(finite) > 10 * min(finite):  # within one decade, a log axis has no labels
        _log_scale(axes.set_yscale, finite)
    axes.grid(alpha=0.3)
    named = [m for m, word in plotted.unranked.items() if word == "wrong" or m in plotted.own]
    handles += [Line2D([], [], linestyle="none") for _ in named]
    methods = [*lines, *named]
    if not methods:
        return
    legend = axes.legend(
        handles,
        list(map(plotted.label, methods)),
        loc="upper left",
        bbox_to_anchor=(1, 1),
        fontsize=8,
        title="each shipped recipe with its best solver"
        if len(lines) < len(plotted.ranked)
        else None,
        title_fontsize=8,
    )
    for method, text in zip(methods, legend.get_texts()):
        text.set_fontweight("bold" if plotted.stands_out(method) else "normal")
    _make_room(axes, 0.19 * len(methods) + 0.8)


def _make_room(axes: Axes, inches: float) -> None:
    """Make the figure at least so high."""
    figure = axes.figure
    assert isinstance(figure, Figure)
    figure.set_figheight(max(figure.get_figheight(), inches))


def _cactus(axes: Axes, plotted: Plotted) -> None:
    """Draw each method's finished trials in ascending order of their values."""
    lines: dict[str, Line] = {}
    for method in plotted.with_lines():
        finished = (t for t in plotted.trials if t.method == method and t.status == "ok")
        values = sorted(map(plotted.value, finished))
        lines[method] = range(1, len(values) + 1), values
    _lines(axes, plotted, lines)
    axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)  # type: ignore[call-arg]
    label = plotted.measure.label
    axes.set(
        xlabel="trials finished", ylabel=label, title=f"Trials finished within so many {label}"
    )


def _growth(axes: Axes, plotted: Plotted) -> None:
    """Draw each method's median against the period."""
    periods, lines = plotted.periods, dict[str, Line]()
    places = range(len(periods))
    for method in plotted.with_lines():
        lines[method] = places, [plotted.medians[method].get(p, np.inf) for p in periods]
    _lines(axes, plotted, lines)
    axes.set_xticks(places, periods)
    axes.set(xlabel="period, by number of grounds", ylabel=f"median {plotted.measure.label}")
    axes.set_title("Growth with the period")


def _heat_map(axes: Axes, plotted: Plotted) -> None:
    """Draw recipes against solvers, at the largest period that most ranked methods finished."""
    medians, period = plotted.medians, plotted.periods[0]
    for larger in plotted.periods:
        if 2 * sum(own.get(larger, np.inf) < np.inf for own in medians.values()) > len(medians):
            period = larger
    cells = {(t.encoding or t.engine, t.solver or "no solver"): t.method for t in plotted.trials}
    rows, columns = (list(dict.fromkeys(names)) for names in zip(*cells))
    places = {m: (rows.index(row), columns.index(column)) for (row, column), m in cells.items()}
    grid = np.full((len(rows), len(columns)), np.nan)
    for method in medians:
        grid[places[method]] = medians[method].get(period, np.nan)
    positive = grid[np.isfinite(grid) & (grid > 0)]
    low, high = (positive.min(), positive.max()) if len(positive) else (1, 1)
    scale = LogNorm(low, high * 1.01)
    axes.imshow(np.ma.masked_invalid(grid.clip(low)), norm=scale, cmap="YlOrRd", aspect="auto")
    for method, (y, x) in places.items():
        value = grid[y, x]
        if np.isfinite(value):
            text = f"{value:,.0f}" if value >= 1000 else f"{value:.3g}"
        else:
            text = plotted.unranked.get(method, "failed" if np.isinf(value) else "")
        colour = "white" if np.isfinite(value) and scale(max(value, low)) > 0.65 else "black"
        angle = 90 if len(columns) > 12 else 0
        axes.text(x, y, text, ha="center", va="center", size=8, color=colour, rotation=angle)
        if plotted.stands_out(method):
            axes.add_patch(Rectangle((x - 0.5, y - 0.5), 1, 1, fill=False, lw=2.5, clip_on=False))
    axes.set_xticks(range(len(columns)), list(map(_shortened, columns)), rotation=40, ha="right")
    axes.set_yticks(range(len(rows)), list(map(_shortened, rows)))
    framed = " (yours in a frame)" if any(map(plotted.stands_out, places)) else ""
    axes.set_title(f"Median {plotted.measure.label} at {period}{framed}")
    _make_room(axes, 0.2 * len(rows) + 1.5)


def _scatter(axes: Axes, plotted: Plotted, pair: Sequence[str]) -> None:
    """Draw one mark for each period, seed and repeat. A failed trial stands on the dashed line."""
    first, second = (
        {t.instance: plotted.value(t) for t in plotted.trials if t.method == method}
        for method in pair
    )
    values = [*first.values(), *second.values()]
    finite = [value for value in values if value < np.inf]
    low, failed = min(finite, default=1) / 2, 2 * max(finite, default=1) or 1
    for i, period in enumerate(plotted.periods):
        instances = [key for key in first if key[0] == period and key in second]
        x, y = ([min(side[key], failed) for key in instances] for side in (first, second))
        axes.scatter(x, y, marker=MARKERS[i % 5], label=period, alpha=0.8, zorder=3, clip_on=False)
    ends = low, 1.5 * failed
    axes.plot(ends, ends, color="grey", linewidth=1, label="equal")
    if len(finite) < len(values):
        axes.plot([low, failed, failed], [failed, failed, low], "k--", linewidth=1, label="failed")
    _log_scale(axes.set_xscale, finite)
    _log_scale(axes.set_yscale, finite)
    axes.set(xlim=ends, ylim=ends, box_aspect=1)
    for axis, method in zip((axes.xaxis, axes.yaxis), pair):
        weight = "bold" if plotted.stands_out(method) else "normal"
        axis.set_label_text(plotted.label(method), weight=weight)
    axes.set_title(f"One method against another, in {plotted.measure.label}")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=8)


def _png(draw: Callable[[Axes, Plotted], None], plotted: Plotted, width: float) -> bytes:
    figure = Figure(figsize=(width, 5.5), layout="constrained")
    axes = figure.subplots()
    draw(axes, plotted)
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            low, high = axis.get_view_interval()
            # Long numbers side by side need more room than they do above each other.
            is_roomy = high < (300 if axis is axes.yaxis or high < 1e4 else 30) * low
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if is_roomy else (1,)))
        if axis.get_scale() != "linear":
            axis.set_major_formatter("{x:,.10g}")
            axis.set_minor_formatter("")
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=100, metadata={"Software": None})
    return image.getvalue()


def plots(plotted: Plotted, pair: Sequence[str] | None) -> dict[str, bytes]:
    """Return the PNG files by name. `pair` names the methods of the scatter plot.

    There is no scatter plot unless two methods have the measure.
    """
    pair = pair or plotted.default_pair()
    # A dollar sign in a user's name is text, and not the start of a formula.
    with matplotlib.rc_context({"text.parse_math": False, "axes.formatter.use_mathtext": False}):
        drawings = {"cactus.png": _cactus, "growth.png": _growth, "heatmap.png": _heat_map}
        files = {name: _png(draw, plotted, 10) for name, draw in drawings.items()}
        lacking = {
            t.method
            for t in plotted.trials
            if t.status in ("ok", "wrong") and plotted.measure.of(t) is None
        }
        if len(pair) == 2 and lacking.isdisjoint(pair):
            files["scatter.png"] = _png(partial(_scatter, pair=pair), plotted, 7)
    return files
