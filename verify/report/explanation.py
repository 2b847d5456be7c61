"""Why a case has the loss that it has, in words and tables."""

from collections.abc import Iterator, Mapping, Sequence

from solver.problem import Case, Plan, Statistic
from solver.text import counted, duration
from verify.judge.case_rules import CaseReport
from verify.report.comparison_table import ruling_and_reason, status_and_cause
from verify.report.plan_rows import HEADINGS, improving_exchange, ledger
from verify.report.rulings import Rulings, advice
from verify.report.tables import Part, TextTable, lines_of, without_empty_columns

_ROWS = 12


def explain(report: CaseReport) -> str:
    """The honest fares, the best plan, the sum behind the loss, and how to mend beaten plans.

    `report` is one of a comparison's `cases`.
    """
    return "".join(f"{line}\n" for line in lines_of(parts_of(report), None))


def effort_text(effort: Mapping[str, Statistic]) -> str:
    """A model's size and work, as in 'arcs 12, solves 1'."""
    formats = {int: ",", float: ".6g", str: ""}
    return ", ".join(f"{name} {amount:{formats[type(amount)]}}" for name, amount in effort.items())


def parts_of(report: CaseReport) -> Iterator[Part]:
    case = report.case
    journeys = counted(len(case.journeys), "journey")
    yield f"Case {report.name}: {case.stations:,} stations, {journeys}"
    yield from _plan_table("Honest fares", case, case.journeys)
    if report.loss is not None:
        quality = "Cheapest plan" if report.proved else "Best plan found"
        if report.has_plans:
            yield from _plan_table(quality, case, report.best_plan)
        else:
            yield from ("", f"{quality}: not kept, since it was compared with plans=False")
        yield from (
            "",
            _sum(case, report.loss) + (" (proved)" if report.proved else " (not proved)"),
        )
    yield from ("", TextTable(models_table(report), [2]))
    if findings := report.findings():
        yield from ("", *(f"{finding}." for finding in findings))
    for model in report.results:
        rulings = Rulings()
        rulings.count(report, model)
        yield from advice({report.label(model): rulings}, "case")
    for model, plan in report.beaten().items():
        yield from _plan_table(f"The plan of {report.label(model)}", case, plan)
        yield from ("", _sum(case, case.honest - case.revenue(plan)))
        yield from _improvement(case, plan, report.best_plan)


def models_table(report: CaseReport) -> list[Sequence[str]]:
    rows = [("model", "status", "time", "formulation", "objective", "size and effort")]
    for model, result in report.results.items():
        said = report.label(model), status_and_cause(report, model), duration(result.seconds)
        ruling = ruling_and_reason(result)
        rows.append((*said, ruling, result.objective or "", effort_text(result.effort)))
    return without_empty_columns(rows)


def _plan_table(title: str, case: Case, plan: Plan) -> Iterator[Part]:
    lines = ledger(case, plan, _ROWS)
    yield from ("", f"{title} ({lines.caption})" if lines.caption else title)
    yield TextTable([HEADINGS, *lines.rows, lines.total], (2, 3, 4), footer=True, keys=2)


def _sum(case: Case, loss: int) -> str:
    honest, paid = case.money(case.honest), case.money(case.honest - loss)
    return f"loss = {honest} honest - {paid} paid = {case.money(loss)}"


def _improvement(case: Case, beaten: Plan, better: Plan) -> Iterator[Part]:
    exchange = improving_exchange(case, beaten, better)
    rows = [
        (
            case.name(exit),
            case.name(old),
            case.money(case.fare(old, exit)),
            case.name(new),
            case.money(case.fare(new, exit)),
        )
        for (old, exit), (new, _) in zip(exchange.before, exchange.after, strict=True)
    ]
    headings = ("leaving at", "gives up a card from", "fare", "takes one from", "fare")
    each = case.money(exchange.saving // exchange.cards)
    yield from ("", "An exchange of cards that improves it", TextTable([headings, *rows], (2, 4)))
    yield (
        f"It saves {each} each time. The plan has the cards for {exchange.cards:,}, "
        f"which saves {case.money(exchange.saving)}."
    )
