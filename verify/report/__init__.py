"""A comparison as one self-contained HTML page."""

from collections.abc import Sequence
from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined

from solver.text import Source
from verify import ledger
from verify.comparison import Comparison
from verify.files import write_whole
from verify.report import picture

_MOST_ROWS = 1000
_MOST_DRAWN = 60  # Keeps the page small whatever the file. Cases that do not agree come first.
_LEDGER_ROWS = 10


def write_html(
    comparison: Comparison, path: Source, *, title: str = "", notes: Sequence[str] = ()
) -> None:
    """Save the verdict, the table of models, and a picture of each case."""
    environment = Environment(
        loader=PackageLoader("verify.report", "."),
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
        ledger=partial(ledger.ledger, most=_LEDGER_ROWS),
        headings=ledger.HEADINGS,
        differences=ledger.differences,
        most_differences=_LEDGER_ROWS,
    )
    write_whole(path, page)
