"""A comparison or a survey as one self-contained HTML page."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from solver.text import Source
from verify.judge.case_rules import Verdict, verdict_on
from verify.report import plan_rows, ranking, sizes
from verify.report.comparison import Comparison
from verify.report.comparison_table import MOST_SIDE_BY_SIDE, claim_names, ruling_and_reason
from verify.report.explanation import effort_text, models_table
from verify.report.html import chart, picture
from verify.report.score import FALSE_CLAIM, Score, telling_effort
from verify.report.survey import HEADINGS, Survey
from verify.saving import write_whole

_MOST_ROWS = 1000
_MOST_DRAWN = 60  # Keeps the page small whatever the file. Cases that do not agree come first.
_LEDGER_ROWS = 10
_OF_THE_LARGEST = "Each figure is from the case that needed most"


def write_html(
    comparison: Comparison | Survey, path: Source, *, title: str = "", notes: Sequence[str] = ()
) -> None:
    """Save a `comparison`, or a survey, as one page in the file `path`.

    `title` names the input, and `notes` are listed at the end as how it was read.
    """
    environment = Environment(
        loader=PackageLoader("verify.report.html", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(effort=effort_text)
    template, context = (
        ("survey.html", _of_survey(comparison))
        if isinstance(comparison, Survey)
        else ("comparison.html", _of_comparison(comparison))
    )
    notes = [note for note in notes if f"{note}." not in context["lead"]]
    page = environment.get_template(template).generate(
        context, result=comparison, title=title, notes=notes, verdict_on=verdict_on
    )
    write_whole(path, page)


def _of_comparison(comparison: Comparison) -> dict[str, Any]:
    by_interest = sorted(enumerate(comparison.cases), key=lambda pair: pair[1].verdict == "agree")
    return {
        **_of_scores(comparison, comparison.scores()),
        "ruling_and_reason": ruling_and_reason,
        "lead": comparison.lead(grouped=True),
        "headline": comparison.counts(grouped=True),
        "sizes": sizes.rows(comparison.scores()),
        "bars": chart.bars(comparison.cases[:_MOST_ROWS]),
        "listed": sorted(by_interest[:_MOST_ROWS], key=lambda pair: pair[0]),
        "drawn": dict(by_interest[:_MOST_DRAWN]),
        "is_crowded": len(comparison.scores()) > MOST_SIDE_BY_SIDE,
        "claims": claim_names(comparison.cases),
        "models_table": models_table,
        "draw": picture.draw,
        "width": picture.WIDTH,
        "ledger": partial(plan_rows.ledger, most=_LEDGER_ROWS, grouped=True),
        "headings": plan_rows.HEADINGS,
        "differences": plan_rows.differences,
        "origin_of_sizes": f"{_OF_THE_LARGEST}.",
        "most_differences": _LEDGER_ROWS,
    }


def _of_survey(survey: Survey) -> dict[str, Any]:
    return {
        **_of_scores(survey, survey.totals),
        "lead": [],
        "charts": chart.of_survey(survey),
        "sizes": survey.size_rows(),
        "headline": survey.counts(),
        "headings": HEADINGS,
        "origin_of_sizes": f"{survey.where_sizes_are_from().capitalize() or _OF_THE_LARGEST}.",
    }


def _of_scores(result: Comparison | Survey, scores: Mapping[str, Score]) -> dict[str, Any]:
    """The scores, and how the models stand, in a sentence for each way."""
    entries = result.ranking() if result.has_rulings_on_trial() else []
    verdicts = {label: score.verdict for label, score in scores.items()}
    verdicts.update((entry.label, entry.verdict) for entry in entries)
    labels: dict[tuple[Verdict, str], list[str]] = {}
    for label, verdict in verdicts.items():
        labels.setdefault((verdict, _standing(scores[label], verdict)), []).append(label)
    standing = [
        (verdict, f"{said}: {', '.join(labels[verdict, said])}.")
        for verdict, said in sorted(labels)
    ]
    return {
        "scores": scores,
        "standing": standing,
        "ranking": entries and ranking.rows(entries),
        "efforts": telling_effort(scores),
        "has_formulations": any(score.rulings or score.measures for score in scores.values()),
    }


def _standing(score: Score, verdict: Verdict) -> str:
    """A solver can give a wrong answer for a right formulation, so the two are kept apart."""
    rulings = score.rulings
    if verdict == "agree" and rulings.is_on_trial:
        return "No fault was found" if rulings.reasons else "The formulation is right on every case"
    if verdict == "agree":
        return "Always right"
    if verdict == "inconclusive":
        return "Not settled"
    if score.causes["formulation"]:
        return "The formulation is wrong"
    if score.on_trial[FALSE_CLAIM]:
        return "A claim is false"
    if rulings and not (rulings.is_on_trial or rulings.glaring):
        return "An answer was wrong, with no fault found in the formulation"
    return "An answer was wrong"
