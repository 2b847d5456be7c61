"""What is added to a model's result once its case is proved: a ruling, and any advice."""

import os
from dataclasses import dataclass, replace
from functools import partial

from solver.text import counted
from verify.engine.activity import Step
from verify.engine.trial import Trial
from verify.formulations.request import Proof, Request
from verify.judge.answer_data import ModelAnswer
from verify.judge.case_rules import CaseReport
from verify.judge.formulation_rules import BEFORE_THE_CHECK, WITHOUT_A_PROOF, with_a_ruling
from verify.judge.result_data import Result
from verify.judge.review_data import Diagnosis
from verify.names import PLAIN_LP
from verify.processes.pool import Pool
from verify.user_models.check_process import CheckProcess, Copy, Doing
from verify.user_models.model import Model
from verify.user_models.near_misses import near_miss


@dataclass(frozen=True, kw_only=True)
class Given:
    """What a model gave for a case."""

    answer: ModelAnswer
    copy: Copy | None
    """If it gave a formulation, which its process still holds."""
    shared_file: str
    """The name of its file, if every copy of the model seems to use that one."""


def reviewed(
    report: CaseReport, model: Model, given: Given, trial: Trial, pool: Pool
) -> CaseReport:
    """The report, with a ruling on the model's formulation, and why its answer is not right."""
    key = model.key
    is_right = report.status(key) == "optimal"
    is_ours = model.name.partition("@")[0] == PLAIN_LP  # That is checked only if it fails.
    if given.copy and (model.formulation_only or not (is_right and is_ours)):
        report = report.with_result(key, _ruled_on(report, model, given.copy, trial, pool))
    is_unexplained = report.proved and not is_right and not report.results[key].diagnosis
    if is_unexplained and (words := near_miss(report.case, given.answer, report.loss or 0)):
        report = _with_advice(report, key, words)
    if given.shared_file and pool.is_side_by_side and key in report.at_fault():
        advice = (
            f"another job may have written over {os.path.basename(given.shared_file)}: "
            "give each file its own name, or try --jobs 1"
        )
        report = _with_advice(report, key, advice)
    return report


def _ruled_on(report: CaseReport, model: Model, copy: Copy, trial: Trial, pool: Pool) -> Result:
    """The model's result, with what the exact check makes of its formulation."""
    result = replace(report.results[model.key], is_hurried=model.key in trial.hurried)
    knowing = partial(
        with_a_ruling,
        result,
        formulation_only=model.formulation_only,
        in_a_search=model.in_a_search,
    )
    if not report.proved:
        return knowing(WITHOUT_A_PROOF)
    proving = next(one for one in report.evidence().values() if one.proves)
    assert proving.prices
    request = Request(
        Proof(report.case, proving.plan, proving.prices),
        has_best_plan=result.feasible and result.loss == report.loss,
        has_false_claim=result.feasible and bool(result.fault),
        formulation_only=model.formulation_only,
        work=model.work,
        is_hurried=result.is_hurried,
    )
    seconds = min(model.seconds_to_check(result.seconds), trial.seconds)
    place = f"a map of {counted(len(report.case.journeys), 'journey')}"
    if trial.numbers:
        place = f"case {report.number}"
    so_far = report.with_result(model.key, knowing(BEFORE_THE_CHECK))
    doing = Doing(pool.status, Step(f"the exact check of {model.label} on {place}", so_far))
    learnt = CheckProcess.of(pool).check(copy, request, seconds, doing)
    doing.finish()
    return knowing(learnt)


def _with_advice(report: CaseReport, key: str, words: str) -> CaseReport:
    result = report.results[key]
    diagnosis = Diagnosis(None, words)
    if result.diagnosis:
        diagnosis = replace(result.diagnosis, words=f"{result.diagnosis.words}; {words}")
    return report.with_result(key, replace(result, diagnosis=diagnosis))
