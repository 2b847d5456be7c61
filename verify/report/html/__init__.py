"""A comparison or a survey as one self-contained HTML page."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from solver.text import Source
from verify.judge import Verdict, verdict_on
from verify.report import plan_rows, sizes
from verify.report.comparison import Comparison
from verify.report.comparison_table import claim_names
from verify.report.explanation import effort_text, models_table
from verify.report.html import chart, picture
from verify.report.rulings import ANSWERS_UNJUDGED
from verify.report.score import Score
from verify.report.survey import HEADINGS, Survey
from verify.saving import write_whole

_MOST_ROWS = 1000
_MOST_DRAWN = 60  # Keeps the page small whatever the file. Cases that do not agree come first.
_LEDGER_ROWS = 10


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
        **_of_scores(comparison.scores()),
        "lead": comparison.lead(grouped=True),
        "headline": comparison.counts(grouped=True),
        "sizes": sizes.rows(comparison.scores()),
        "bars": chart.bars(comparison.cases[:_MOST_ROWS]),
        "listed": sorted(by_interest[:_MOST_ROWS], key=lambda pair: pair[0]),
        "drawn": dict(by_interest[:_MOST_DRAWN]),
        "claims": claim_names(comparison.cases),
        "models_table": models_table,
        "draw": picture.draw,
        "width": picture.WIDTH,
        "ledger": partial(plan_rows.ledger, most=_LEDGER_ROWS, grouped=True),
        "headings": plan_rows.HEADINGS,
        "differences": plan_rows.differences,
        "most_differences": _LEDGER_ROWS,
    }


def _of_survey(survey: Survey) -> dict[str, Any]:
    return {
        **_of_scores(survey.totals),
        "lead": [],
        "charts": chart.of_survey(survey),
        "sizes": survey.size_rows(),
        "headline": survey.counts(),
        "headings": HEADINGS,
    }


def _of_scores(scores: Mapping[str, Score]) -> dict[str, Any]:
    """The scores, and how the models stand, in a sentence for each way."""
    labels: dict[tuple[Verdict, str], list[str]] = {}
    for label, score in scores.items():
        labels.setdefault((score.verdict, _standing(score)), []).append(label)
    standing = [
        (verdict, f"{said}: {', '.join(labels[verdict, said])}.")
        for verdict, said in sorted(labels)
    ]
    has_formulations = any(score.rulings or score.measures for score in scores.values())
    return {"scores": scores, "standing": standing, "has_formulations": has_formulations}


def _standing(score: Score) -> str:
    """A solver can give a wrong answer for a right formulation, so the two are kept apart."""
    if score.rulings.is_on_trial and score.verdict == "agree":
        return f"The formulation alone was on trial, and {ANSWERS_UNJUDGED}"
    if score.verdict == "agree":
        return "Always right"
    if score.verdict == "inconclusive":
        return "Not settled"
    if score.causes["formulation"]:
        return "The formulation is wrong"
    if score.rulings and not score.rulings.is_on_trial:
        return "An answer was wrong, with no fault found in the formulation"
    return "An answer was wrong"
