"""A comparison as one self-contained HTML page."""

from collections.abc import Sequence
from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined

from solver.text import Source
from verify.jobs.compare import Comparison
from verify.output import plan_rows
from verify.output.html import picture
from verify.saving import write_whole

_MOST_ROWS = 1000
_MOST_DRAWN = 60  # Keeps the page small whatever the file. Cases that do not agree come first.
_LEDGER_ROWS = 10


def write_html(
    comparison: Comparison, path: Source, *, title: str = "", notes: Sequence[str] = ()
) -> None:
    """Save the verdict, the table of models, and a picture of each case."""
    environment = Environment(
        loader=PackageLoader("verify.output.html", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    by_interest = sorted(comparison.cases, key=lambda report: report.verdict == "agree")
    page = environment.get_template("page.html").generate(
        comparison=comparison,
        title=title,
        notes=notes,
        listed=sorted(by_interest[:_MOST_ROWS], key=lambda report: report.number),
        drawn={report.number: report for report in by_interest[:_MOST_DRAWN]},
        draw=picture.draw,
        width=picture.WIDTH,
        ledger=partial(plan_rows.ledger, most=_LEDGER_ROWS),
        headings=plan_rows.HEADINGS,
        differences=plan_rows.differences,
        most_differences=_LEDGER_ROWS,
    )
    write_whole(path, page)
