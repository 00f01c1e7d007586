"""The table of measures: what a trial records that methods can be ranked by. Less is better."""

from dataclasses import dataclass
from typing import Literal

from lacesat.errors import unknown


@dataclass(frozen=True)
class Measure:
    """One recorded quantity. `column` is its field in `Trial`, and so its column in the CSV."""

    name: str
    column: str
    label: str
    """What the axis of a plot calls it."""
    kind: Literal["time", "memory", "count"]

    @property
    def least(self) -> float:
        """The least step between two values. It is added before a logarithm, which 0 has not."""
        return {"time": 1e-4, "memory": 0.1, "count": 1}[self.kind]

    def of(self, trial: object) -> float | None:
        """Return a `Trial`'s value, or None if it recorded none."""
        value: float | None = getattr(trial, self.column)
        return value

    def shown(self, value: float) -> str:
        """Return a value as a table shows it."""
        return format(value, {"time": ".4f", "memory": ".1f", "count": ",.0f"}[self.kind])


MEASURES = {
    measure.name: measure
    for measure in (
        Measure("total", "seconds", "seconds", "time"),
        Measure("solver", "solver_seconds", "seconds inside the solver", "time"),
        Measure("cpu", "cpu_seconds", "CPU seconds", "time"),
        Measure("build", "build_seconds", "seconds to build", "time"),
        Measure("solve", "solve_seconds", "seconds after building", "time"),
        Measure("memory", "peak_mb", "peak megabytes", "memory"),
        Measure("conflicts", "conflicts", "conflicts", "count"),
        Measure("decisions", "decisions", "decisions", "count"),
        Measure("propagations", "propagations", "propagations", "count"),
        Measure("restarts", "restarts", "restarts", "count"),
        Measure("models", "models", "models", "count"),
        Measure("lazy_cuts", "lazy_cuts", "lazy cuts", "count"),
        Measure("variables", "variables", "variables", "count"),
        Measure("clauses", "clauses", "clauses", "count"),
    )
}


def measure_named(name: str) -> Measure:
    """Return a measure by its name or by its column in the CSV.

    >>> measure_named("peak_mb").name
    'memory'
    """
    for measure in MEASURES.values():
        if name in (measure.name, measure.column):
            return measure
    raise unknown("measure to rank by", name, MEASURES)
