"""The geometry of the charts: a survey's time and growth, and a table's loss by value."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from math import ceil, floor, log10

from solver.text import counted, duration
from verify.judge.case_rules import CaseReport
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
    title: str
    caption: str
    lines: Sequence[tuple[str, Sequence[Dot]]]
    x_ticks: Sequence[tuple[int, str]]
    y_ticks: Sequence[tuple[int, str]]
    width, height, left, right, bottom = _WIDTH, _HEIGHT, _LEFT, _RIGHT, _BOTTOM


@dataclass(frozen=True)
class _Measure:
    """What a chart shows against the number of journeys."""

    title: str
    caption: str
    amounts: Mapping[tuple[str, str], float]
    """By model and size. Each is above 0, as the scale is logarithmic."""
    said: Callable[[float], str]
    tick: Callable[[float], str]


def of_survey(survey: Survey) -> list[Chart]:
    """For a survey by size: the time on a case, and the growth of each formulation."""
    if not survey.by_size:
        return []
    scores = survey.scores.items()
    time = _Measure(
        "Time a case",
        "The mean time on the cases that a model got right, after a warm-up",
        {at: max(score.pace, _SHORTEST) for at, score in scores if score.pace is not None},
        said=duration,
        tick=_time_tick,
    )
    growth = _Measure(
        "Growth in nonzeros",
        "The most nonzeros that a formulation had on any case",
        {at: count for at, score in scores if (count := score.measures.get("nonzeros"))},
        said="{:,.0f} nonzeros".format,
        tick="{:,.0f}".format,
    )
    return [_draw(survey, measure) for measure in (time, growth) if measure.amounts]


def _time_tick(seconds: float) -> str:
    return f"{seconds:g} s" if seconds >= 1 else f"{1000 * seconds:g} ms"


def _draw(survey: Survey, measure: _Measure) -> Chart:
    amounts = measure.amounts
    sizes = [int(group) for group in survey.tried]
    low = floor(log10(min(amounts.values())))
    high = max(low + 1, ceil(log10(max(amounts.values()))))

    def x_of(size: int) -> int:
        share = log10(size / sizes[0]) / log10(sizes[-1] / sizes[0]) if len(sizes) > 1 else 0.5
        return round(_LEFT + 12 + (_RIGHT - _LEFT - 12) * share)

    def y_of(amount: float) -> int:
        return round(_BOTTOM - (_BOTTOM - _TOP) * (log10(amount) - low) / (high - low))

    def dot(model: str, size: int) -> Dot:
        score = survey.score(model, str(size))
        amount = amounts[model, str(size)]
        place = f"{survey.labels[model]}, {counted(size, 'journey')}"
        title = f"{place}: {measure.said(amount)}, {score.right} right"
        return Dot(x_of(size), y_of(amount), title, score.verdict == "agree")

    lines = [
        (label, [dot(model, size) for size in sizes if (model, str(size)) in amounts])
        for model, label in survey.labels.items()
    ]
    x_ticks = [(x_of(size), f"{size:,}") for size in sizes]
    y_ticks = [(y_of(10.0**power), measure.tick(10.0**power)) for power in range(low, high + 1)]
    return Chart(measure.title, measure.caption, lines, x_ticks, y_ticks)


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
