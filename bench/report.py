"""The results as a table and a plot."""

import math
import statistics
from dataclasses import dataclass
from pathlib import Path


def percentile(values: list[float], share: float) -> float:
    return sorted(values)[round(share * (len(values) - 1))]


def short(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}" if value >= 1 else f"{value:.2g}"


@dataclass
class Row:
    measure: str
    scene: str
    values: list[float]
    unit: str
    at_least: float | None = None
    at_most: float | None = None
    beside: str = ""

    @property
    def median(self) -> float:
        return statistics.median(self.values)

    @property
    def spread(self) -> tuple[float, float]:
        return percentile(self.values, 0.1), percentile(self.values, 0.9)

    @property
    def has_target(self) -> bool:
        return self.at_least is not None or self.at_most is not None

    def margin(self, value: float) -> float:
        """How many times better than the target a value is; below 1 is a miss."""
        if self.at_least is not None:
            return value / self.at_least
        return math.inf if self.at_most is None else self.at_most / max(value, 1e-9)

    def line(self) -> str:
        spread = " to ".join(map(short, self.spread)) if len(self.values) > 1 else ""
        target = ""
        if self.has_target:
            bound = f"≥ {self.at_least:.3g}" if self.at_least else f"≤ {self.at_most:.3g}"
            target = bound + ("" if self.margin(self.median) >= 1 else ", **missed**")
        cells = [self.measure, self.scene, short(self.median) + self.unit, spread, target, self.beside]
        return f"| {' | '.join(cells)} |"


def in_order(rows: list[Row]) -> list[Row]:
    measures = list(dict.fromkeys(row.measure for row in rows))
    return sorted(rows, key=lambda row: measures.index(row.measure))


def table(rows: list[Row]) -> str:
    head = ["| Measure | Scene | Median | Spread | Target | Beside it |", "|---" * 6 + "|"]
    return "\n".join(head + [row.line() for row in in_order(rows)])


def plot(rows: list[Row], path: Path) -> None:
    """Each measure's worst scene, against its target."""
    from matplotlib.figure import Figure  # Late: a child's peak memory starts at its parent's.

    worst: dict[str, Row] = {}
    for row in rows:
        if row.has_target:
            worst[row.measure] = min(worst.get(row.measure, row), row, key=lambda one: one.margin(one.median))
    figure = Figure(figsize=(9, 0.9 + 0.3 * len(worst)), layout="constrained")
    axes = figure.subplots()
    for place, row in enumerate(worst.values()):
        middle, *ends = (min(max(row.margin(value), 0.11), 9) for value in (row.median, *row.spread))
        color = "#2a7f62" if middle >= 1 else "#c2452d"
        axes.plot(ends, [place, place], color=color, alpha=0.4, linewidth=4)
        axes.plot(middle, place, "o", color=color)
    axes.set_yticks(range(len(worst)), [f"{row.measure}: {short(row.median)}{row.unit}" for row in worst.values()])
    axes.set(xscale="log", xlim=(0.1, 10), xlabel="Times better than the target, worst scene")
    axes.set_xticks([0.1, 0.3, 1, 3, 10], ["0.1", "0.3", "1", "3", "10"])
    axes.axvline(1, color="grey", linewidth=1)
    axes.invert_yaxis()
    figure.savefig(path, dpi=100)
