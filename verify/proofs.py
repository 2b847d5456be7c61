"""Saved proofs: plans and prices in JSON, checked again with no solver. See docs/proofs.md."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from solver.problem import Case, Prices, Solution
from solver.text import InputError, Source, quoted, read_text, source_name
from verify.checker import Refuted
from verify.judge.case_rules import JUDGE, CaseReport, audit
from verify.judge.result_data import Result
from verify.report.comparison import Comparison
from verify.saving import write_whole

K = TypeVar("K")
T = TypeVar("T")

FORMAT = "ticketswap-proof"
VERSION = 1


def write_proof(comparison: Comparison, path: Source) -> None:
    """Save a `comparison`'s feasible plans, and the prices that prove them, as the file `path`."""
    if not all(report.has_plans for report in comparison.cases):
        raise InputError("a proof needs the plans, and this comparison was made with plans=False")
    cases = [
        {
            "case": report.number,
            "decimals": report.case.decimals,
            "honest": str(report.case.honest),
            "loss": None if report.loss is None else str(report.loss),
            "models": {name: _solution_json(r) for name, r in report.evidence().items()},
        }
        for report in comparison.cases
    ]
    proof = {"format": FORMAT, "version": VERSION, "only_case": comparison.only, "cases": cases}
    write_whole(path, [json.dumps(proof), "\n"])


def check(cases: Sequence[Case], path: Source) -> Comparison:
    """What the proof in the file `path` shows about these `cases`, every one of them proved.

    Raises `Refuted` if it does not hold for them, and `InputError` if it cannot be read.
    """
    only, records = _read(path)
    numbers = [record.number for record in records]
    if only is not None and not 1 <= only <= len(cases):
        raise Refuted(f"the proof is for case {only}, but the input has {len(cases)}")
    if numbers != ([only] if only else list(range(1, len(cases) + 1))):
        wanted = f"case {only}" if only else f"the input's cases 1 to {len(cases)} in order"
        raise Refuted(f"the proof has {len(numbers)} cases, which are not {wanted}")
    reports = []
    for record in records:
        try:
            reports.append(_check_case(cases[record.number - 1], record))
        except Refuted as refuted:
            raise Refuted(f"case {record.number}: {refuted}") from None
    return Comparison(reports, only)


def _solution_json(result: Result) -> dict[str, Any]:
    prices = None
    if result.prices and result.proves:
        sides = {"entry": result.prices.entry, "exit": result.prices.exit}
        prices = {end: {str(s): str(p) for s, p in side.items()} for end, side in sides.items()}
    plan = [list(map(str, row)) for row in result.plan]
    return {"loss": str(result.loss), "plan": plan, "prices": prices}


@dataclass(frozen=True)
class _Record:
    number: int
    decimals: int
    honest: int
    loss: int | None
    solutions: Mapping[str, Solution]


def _check_case(case: Case, record: _Record) -> CaseReport:
    if (record.honest, record.decimals) != (case.honest, case.decimals):
        raise Refuted(
            f"the proof is for another input: the honest revenue here is {case.money(case.honest)}"
        )
    results = {model: audit(case, solution) for model, solution in record.solutions.items()}
    for model, result in results.items():
        if result.fault:
            raise Refuted(f"{model}: {result.fault}")
    own = results.pop(JUDGE, None)
    report = CaseReport(record.number, case, results, own=own)
    if not report.proved:
        raise Refuted("no prices show that the best plan is optimal")
    if report.loss != record.loss:
        raise Refuted(f"the proof states a loss of {record.loss}, but it proves {report.loss}")
    return report


def _read(path: Source) -> tuple[int | None, list[_Record]]:
    name, text = source_name(path), read_text(path)
    try:
        root = _Node(json.loads(text, object_pairs_hook=partial(_once_each, name)), name, "")
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(f"{name}:{error.lineno}: this is not JSON: {error.msg}") from None
    except (ValueError, RecursionError):
        raise InputError(f"{name}: a number is too long, or the nesting too deep") from None
    if not isinstance(root.value, dict) or root.value.get("format") != FORMAT:
        raise InputError(f'{name}: this is not a proof: it lacks "format": "{FORMAT}"')
    if (version := root["version"].integer()) != VERSION:
        raise InputError(f"{name}: version {version} is unknown; this release reads {VERSION}")
    records = [
        _Record(
            node["case"].integer(),
            node["decimals"].integer(),
            node["honest"].integer(),
            node["loss"].optional_integer(),
            {model: _solution(entry) for model, entry in node["models"].members().items()},
        )
        for node in root["cases"].items()
    ]
    return root["only_case"].optional_integer(), records


@dataclass(frozen=True)
class _Node:
    """A JSON value that knows where it stands, so that an error can say."""

    value: Any
    file: str
    path: str

    def __getitem__(self, name: str) -> "_Node":
        members = self._expect(dict, "an object")
        child = _Node(members.get(name), self.file, f"{self.path}.{name}")
        if name not in members:
            raise child.error("is missing")
        return child

    def members(self) -> dict[str, "_Node"]:
        return {name: self[name] for name in self._expect(dict, "an object")}

    def items(self) -> list["_Node"]:
        items = enumerate(self._expect(list, "a list"))
        return [_Node(item, self.file, f"{self.path}[{at}]") for at, item in items]

    def integer(self) -> int:
        if not re.fullmatch(r"-?[0-9]{1,1000}", str(self.value)):
            raise self.error(f"must be an integer, not {quoted(json.dumps(self.value))}")
        return int(self.value)

    def optional_integer(self) -> int | None:
        return None if self.value is None else self.integer()

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.file}: {self.path.removeprefix('.')} {cause}")

    def _expect(self, kind: type[T], what: str) -> T:
        if not isinstance(self.value, kind):
            raise self.error(f"must be {what}")
        return self.value


def _solution(node: _Node) -> Solution:
    plan = []
    for row in node["plan"].items():
        items = row.items()
        if len(items) != 3:
            raise row.error("must be [entry, exit, cards]")
        entry, exit, cards = (item.integer() for item in items)
        plan.append((entry, exit, cards))
    prices = None
    if node["prices"].value is not None:
        prices = Prices(_prices(node["prices"]["entry"]), _prices(node["prices"]["exit"]))
    return Solution(plan, prices, node["loss"].integer())


def _prices(node: _Node) -> dict[int, int]:
    pairs = (
        (_Node(station, node.file, f"{node.path}: a station").integer(), price.integer())
        for station, price in node.members().items()
    )
    return _once_each(f"{node.file}: {node.path.removeprefix('.')}", pairs)


def _once_each(place: str, pairs: Iterable[tuple[K, T]]) -> dict[K, T]:
    """Readers differ on which of two equal keys counts, so a proof may not have them."""
    members: dict[K, T] = {}
    for key, value in pairs:
        if key in members:
            raise InputError(f"{place}: the key {quoted(str(key))} is given twice")
        members[key] = value
    return members
