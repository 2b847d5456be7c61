"""The geometry of the charts: a survey's time against size, and a table's loss by value."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil, floor, log10

from solver.text import duration
from verify.judge import CaseReport
from verify.report.survey import Survey

_WIDTH, _HEIGHT = 400, 300
_LEFT, _RIGHT, _TOP, _BOTTOM = 62, 378, 14, 256
_SHORTEST = 1e-7


@dataclass(frozen=True)
class Dot:
    x: int
    y: int
    title: str
    right: bool
    """Whether the model was right on every case of this size."""


@dataclass(frozen=True)
class Chart:
    lines: Sequence[tuple[str, Sequence[Dot]]]
    x_ticks: Sequence[tuple[int, str]]
    y_ticks: Sequence[tuple[int, str]]
    width, height, left, right, bottom = _WIDTH, _HEIGHT, _LEFT, _RIGHT, _BOTTOM


def draw(survey: Survey) -> Chart:
    pace = {at: max(s.pace, _SHORTEST) for at, s in survey.scores.items() if s.pace is not None}
    sizes = [int(group) for group in survey.tried]
    low = floor(log10(min(pace.values())))
    high = max(low + 1, ceil(log10(max(pace.values()))))

    def x_of(size: int) -> int:
        share = log10(size / sizes[0]) / log10(sizes[-1] / sizes[0]) if len(sizes) > 1 else 0.5
        return round(_LEFT + 12 + (_RIGHT - _LEFT - 12) * share)

    def y_of(seconds: float) -> int:
        return round(_BOTTOM - (_BOTTOM - _TOP) * (log10(seconds) - low) / (high - low))

    def point(model: str, size: int) -> Dot:
        score, seconds = survey.score(model, str(size)), pace[model, str(size)]
        title = (
            f"{survey.labels[model]}, {size:,} journeys: {duration(seconds)}, {score.right} right"
        )
        return Dot(x_of(size), y_of(seconds), title, score.verdict == "agree")

    lines = [
        (label, [point(model, size) for size in sizes if (model, str(size)) in pace])
        for model, label in survey.labels.items()
    ]
    powers = [10.0**power for power in range(low, high + 1)]
    y_ticks = [(y_of(s), f"{s:g} s" if s >= 1 else f"{1000 * s:g} ms") for s in powers]
    return Chart(lines, [(x_of(size), f"{size:,}") for size in sizes], y_ticks)


@dataclass(frozen=True)
class Bar:
    label: str
    loss: str
    percent: float
    """Its length, beside the longest."""


def bars(reports: Sequence[CaseReport]) -> list[Bar]:
    """The proved loss of each part of a table, such as each hour, if it has several."""
    parts = [report for report in reports if report.case.title and report.proved]
    sizes = [float(report.case.money(report.loss or 0)) for report in parts]
    longest, bars = max(sizes, default=0) or 1, []
    for report, size in zip(parts, sizes, strict=True):
        label = f"{report.file} {report.case.title}".strip()
        loss = report.case.money(report.loss or 0, grouped=True)
        bars.append(Bar(label, loss, round(100 * size / longest, 1)))
    return bars if len(bars) > 1 else []
