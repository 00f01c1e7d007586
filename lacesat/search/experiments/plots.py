"""The plots of one ranking: cactus, growth, heat map and scatter.

Each is as wide as a column of a paper, and has no title, which is left to the paper's caption.
"""

import io
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator

from lacesat.search.experiments.scores import WRONG, Ranking, grouped
from lacesat.search.experiments.trial import Trial

CAPTIONS = {
    "cactus": "How many trials each method finished within a budget",
    "growth": "Each method's median, from the easiest instance to the hardest",
    "heatmap": "The geometric mean for each recipe and solver, with yours in a frame",
    "scatter": "One method against another, with a mark for each instance, seed and repeat",
}
COLUMN_INCHES = 3.3
MAX_LINES = 10
MAX_LABEL = 36
MARKERS = "osD^v"
OWN_COLOURS = ["black", "#d6006f", "#0033cc", "#006b3c"]
_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "legend.fontsize": 7,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "text.parse_math": False,  # a dollar sign in a user's name is text
    "axes.formatter.use_mathtext": False,
}

Line = tuple[Sequence[float], Sequence[float]]


@dataclass(frozen=True)
class Plotted:
    """What the plots draw on: a ranking, the user's own methods, and any wish for the scatter."""

    ranking: Ranking
    own: Collection[str] = ()
    wanted_pair: Sequence[str] = ()

    def value(self, trial: Trial) -> float:
        """Return a trial's value of the measure, which is infinite if the trial failed."""
        return np.inf if trial.count is None else self.ranking.measure.of(trial) or 0

    @cached_property
    def trials(self) -> dict[str, list[Trial]]:
        """The trials of each method."""
        return grouped(self.ranking.trials, lambda trial: trial.method)

    def stands_out(self, method: str) -> bool:
        """Say whether a method is the user's own, among others that are not."""
        return method in self.own and not set(self.trials) <= set(self.own)

    def why_unranked(self, method: str) -> str:
        reason = self.ranking.unranked.get(method)
        return {None: "", WRONG: "wrong"}.get(reason, "not recorded")

    def label(self, method: str) -> str:
        """Return a method's name for a legend or an axis, marked if it is own or unranked."""
        marks = ["yours" if self.stands_out(method) else "", self.why_unranked(method)]
        text = ", ".join(filter(None, marks))
        return _shortened(method) + (f" ({text})" if text else "")

    def with_lines(self) -> list[str]:
        """Return the methods that get a line, best first: the user's own, and some of the others.

        If those are too many, they are taken at even steps from the best to the worst.
        """
        others = [method for method in self.ranking.typical if not self.stands_out(method)]
        places = np.linspace(0, len(others) - 1, min(len(others), MAX_LINES)).round()
        kept = {others[int(place)] for place in places}
        return [m for m in self.ranking.typical if self.stands_out(m) or m in kept]

    def pair(self) -> list[str]:
        """Return the wanted pair, or the best own and the best other method, or the two best."""
        ranked = list(self.ranking.typical)
        if self.wanted_pair and set(self.wanted_pair) <= set(ranked):
            return list(self.wanted_pair)
        own = [method for method in ranked if method in self.own]
        others = [method for method in ranked if method not in self.own]
        return [own[0], others[0]] if own and others else ranked[:2]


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


def _lines(figure: Figure, plotted: Plotted, lines: dict[str, Line]) -> Axes:
    """Draw a line for each method, and under them a legend that also names the wrong methods."""
    axes = figure.subplots()
    handles = []
    own = [method for method in lines if plotted.stands_out(method)]
    for i, (method, line) in enumerate(lines.items()):
        colour = OWN_COLOURS[own.index(method) % 4] if method in own else f"C{i}"
        handles += axes.plot(
            *line,
            color=colour,
            marker=MARKERS[i % 5],
            markersize=3,
            markevery=1 + len(line[0]) // 20,
            linewidth=1.8 if method in own else 0.9,
            linestyle="-" if i < 5 or method in own else "--",
        )
    finite = [value for _, values in lines.values() for value in values if value < np.inf]
    if finite and max(finite) > 10 * min(finite):  # within one decade, a log axis has no labels
        _log_scale(axes.set_yscale, finite)
    axes.grid(alpha=0.3)
    unranked = plotted.ranking.unranked
    named = [m for m, reason in unranked.items() if reason == WRONG or m in plotted.own]
    handles += [Line2D([], [], linestyle="none") for _ in named]
    labels = [plotted.label(method) for method in [*lines, *named]]
    if labels:
        columns = 2 if max(map(len, labels)) <= 24 else 1
        ranked = len(plotted.ranking.typical)
        figure.legend(
            handles,
            labels,
            loc="outside lower center",
            ncols=columns,
            columnspacing=0.8,
            handlelength=1.6,
            frameon=False,
            title=f"{len(lines)} of {ranked} methods" if len(lines) < ranked else None,
            title_fontsize=7,
        )
        figure.set_figheight(2.5 + 0.15 * len(labels) / columns)
    return axes


def _cactus(figure: Figure, plotted: Plotted) -> None:
    """Draw each method's finished trials in ascending order of their values."""
    lines: dict[str, Line] = {}
    for method in plotted.with_lines():
        values = sorted(plotted.value(t) for t in plotted.trials[method] if t.status == "ok")
        lines[method] = range(1, len(values) + 1), values
    axes = _lines(figure, plotted, lines)
    axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)  # type: ignore[call-arg]
    axes.set(xlabel="trials finished", ylabel=plotted.ranking.measure.label)


def _growth(figure: Figure, plotted: Plotted) -> None:
    """Draw each method's median against the instance. A failed median leaves a gap."""
    medians: dict[str, dict[str, float]] = {trial.instance: {} for trial in plotted.ranking.trials}
    for method in plotted.with_lines():
        for instance, own in grouped(plotted.trials[method], lambda t: t.instance).items():
            medians[instance][method] = median(map(plotted.value, own))
    instances = sorted(medians, key=lambda name: median(medians[name].values() or [np.inf]))
    places = range(len(instances))
    lines: dict[str, Line] = {
        method: (places, [medians[instance][method] for instance in instances])
        for method in plotted.with_lines()
    }
    axes = _lines(figure, plotted, lines)
    labels = [_shortened(instance.removesuffix(", find")) for instance in instances]
    is_crowded = sum(map(len, labels)) > 30
    axes.set_xticks(places, labels, rotation=90 if is_crowded else 0)
    axes.set_ylabel(f"median {plotted.ranking.measure.label}")
    if is_crowded:
        figure.set_figheight(figure.get_figheight() + 0.055 * max(map(len, labels)))


def _heat_map(figure: Figure, plotted: Plotted) -> None:
    """Draw the geometric means in a grid of recipes against solvers, with the best first."""
    typical = plotted.ranking.typical
    names = {}
    for method in [*typical, *plotted.trials]:
        trial = plotted.trials[method][0]
        names[method] = trial.encoding or trial.engine, trial.solver or "no solver"
    rows, columns = (list(dict.fromkeys(side)) for side in zip(*names.values()))
    if len(columns) > len(rows):  # the longer side runs down the page
        rows, columns = columns, rows
        names = {method: (solver, recipe) for method, (recipe, solver) in names.items()}
    positive = [value for value in typical.values() if value > 0] or [1]
    scale = LogNorm(min(positive), max(positive) * 1.01)
    axes = figure.subplots()
    for method, (row, column) in names.items():
        x, y = columns.index(column), rows.index(row)
        shade = float(scale(max(typical.get(method, 0), min(positive))))
        text = plotted.why_unranked(method)
        if method in typical:
            value = typical[method]
            text = f"{value:,.0f}" if value >= 1000 else f"{value:.3g}"
        fill = matplotlib.colormaps["YlOrRd"](shade) if method in typical else "white"
        frame = "black" if plotted.stands_out(method) else "none"
        axes.add_patch(Rectangle((x - 0.47, y - 0.47), 0.94, 0.94, fc=fill, ec=frame))
        colour = "white" if shade > 0.65 else "black"
        axes.text(x, y, text, ha="center", va="center", size=6, color=colour)
    axes.set(xlim=(-0.5, len(columns) - 0.5), ylim=(len(rows) - 0.5, -0.5))
    axes.set_xticks(range(len(columns)), list(map(_shortened, columns)), rotation=40, ha="right")
    axes.set_yticks(range(len(rows)), list(map(_shortened, rows)))
    longest = max(len(_shortened(column)) for column in columns)
    figure.set_figwidth(max(COLUMN_INCHES, 1.2 + 0.3 * len(columns)))
    figure.set_figheight(0.6 + 0.16 * len(rows) + 0.05 * longest)


def _scatter(figure: Figure, plotted: Plotted) -> None:
    """Draw one mark for each instance, seed and repeat. A failed trial is on the dashed line."""
    pair = plotted.pair()
    first, second = ({t.turn: plotted.value(t) for t in plotted.trials[m]} for m in pair)
    values = [*first.values(), *second.values()]
    finite = [value for value in values if value < np.inf]
    low = min(finite, default=1) / 2
    failed = 2 * max(finite, default=1) or 1
    turns = [turn for turn in first if turn in second]
    x, y = ([min(side[turn], failed) for turn in turns] for side in (first, second))
    axes = figure.subplots()
    axes.scatter(x, y, s=12, alpha=0.7, zorder=3, clip_on=False)
    ends = low, 1.5 * failed
    axes.plot(ends, ends, color="grey", linewidth=0.8)
    if len(finite) < len(values):
        axes.plot([low, failed, failed], [failed, failed, low], "k--", linewidth=0.8)
        axes.annotate("failed", (low, failed), (3, -9), textcoords="offset points", size=7)
    _log_scale(axes.set_xscale, finite)
    _log_scale(axes.set_yscale, finite)
    axes.set(xlim=ends, ylim=ends, box_aspect=1)
    for axis, method in zip((axes.xaxis, axes.yaxis), pair):
        axis.set_label_text(f"{plotted.label(method)}\n{plotted.ranking.measure.label}")
    axes.grid(alpha=0.3)
    figure.set_figheight(COLUMN_INCHES)


def _label_log_axes(axes: Axes) -> None:
    """Write plain numbers along logarithmic axes, at 1, 2 and 5 if there is room for them."""
    for axis in (axes.xaxis, axes.yaxis):
        if axis.get_scale() == "log":
            low, high = axis.get_view_interval()
            # Numbers side by side need more room than they do above each other.
            is_roomy = high < (300 if axis is axes.yaxis else 30) * low
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if is_roomy else (1,)))
        if axis.get_scale() != "linear":
            axis.set_major_formatter("{x:,.10g}")
            axis.set_minor_formatter("")


def plots(plotted: Plotted) -> dict[tuple[str, str], bytes]:
    """Return each plot's file by its name and its format. The scatter needs two ranked methods."""
    drawings = {"cactus": _cactus, "growth": _growth, "heatmap": _heat_map}
    if len(plotted.pair()) == 2:
        drawings["scatter"] = _scatter
    undated: dict[str, dict[str, None]] = {"png": {"Software": None}, "pdf": {"CreationDate": None}}
    files = {}
    with matplotlib.rc_context(_STYLE):
        for name, draw in drawings.items():
            figure = Figure(figsize=(COLUMN_INCHES, 2.5), layout="constrained")
            draw(figure, plotted)
            _label_log_axes(figure.axes[0])
            for format, metadata in undated.items():
                image = io.BytesIO()
                figure.savefig(image, format=format, dpi=200, metadata=metadata)
                files[name, format] = image.getvalue()
                figure.set_layout_engine("none")  # the second file can keep the first one's layout
    return files
