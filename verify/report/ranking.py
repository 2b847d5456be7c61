"""Which formulations are right: a row for each model, with the right and the small ones first."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from verify.judge.case_rules import Verdict
from verify.judge.review_data import Size
from verify.report.score import FALSE_CLAIM, NO_ANSWER
from verify.report.tables import Styled, TextTable, without_empty_columns

_ORDER: Sequence[Verdict] = ("agree", "inconclusive", "disagree")
_ALWAYS = ("right", "undecided", "wrong")
_IF_ANY = (FALSE_CLAIM, NO_ANSWER)


@dataclass(frozen=True)
class Entry:
    label: str
    verdict: Verdict
    counts: Mapping[str, int]
    """As in `Score.on_trial`."""
    size: Size | None


def ranked(entries: Iterable[Entry]) -> list[Entry]:
    """Size orders only the right ones. Otherwise models keep the order that they were given in."""

    def rank(entry: Entry) -> tuple[float, ...]:
        size = entry.size if entry.verdict == "agree" else None
        return _ORDER.index(entry.verdict), *((size.nonzeros, *size) if size else [math.inf])

    return sorted(entries, key=rank)


def rows(entries: Iterable[Entry]) -> list[Sequence[str]]:
    """The headings, and a row for each. A column that would be empty is left out."""
    table: list[Sequence[str]] = [("model", "verdict", *_ALWAYS, *_IF_ANY, *Size._fields)]
    for entry in entries:
        counts = [f"{entry.counts.get(name, 0):,}" for name in _ALWAYS]
        counts += (f"{n:,}" if (n := entry.counts.get(name)) else "" for name in _IF_ANY)
        size = [f"{n:,}" for n in entry.size] if entry.size else [""] * len(Size._fields)
        table.append((entry.label, Styled(entry.verdict, entry.verdict), *counts, *size))
    return without_empty_columns(table)


def as_text(table: Sequence[Sequence[str]]) -> TextTable:
    return TextTable(table, numeric=range(2, len(table[0])))
