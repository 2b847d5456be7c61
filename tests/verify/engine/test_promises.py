"""What every run promises, whatever is on trial and whenever it is stopped.

The engine is the real one. Its subjects, its workers and its clock are scripted, in this process.
"""

import contextlib
import re
import sys
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from functools import cache
from random import Random
from types import SimpleNamespace
from unittest.mock import patch

from hypothesis import example, given, settings
from hypothesis import strategies as st

from solver import Solution, greedy
from verify import Program, compare, generate, solve, survey, verify
from verify.engine import backlog, engine
from verify.judge.answer_data import Failed, FailureKind
from verify.judge.review_data import Review, Undecided, Why
from verify.maps import budget
from verify.maps.sequences import Sized
from verify.processes.pool import Pool
from verify.processes.worker import WorkerLost
from verify.programs import subject
from verify.programs.failure import Run
from verify.programs.launch import Launch
from verify.user_models import team
from verify.user_models.session import Session

CASES = generate(24, seed=1, families=["tiny", "small"])
MAPS = 40

FAILURES = {
    "crashes": FailureKind.CRASHED,
    "declines": FailureKind.DECLINED,
    "times out": FailureKind.TIMED_OUT,
    "dies": FailureKind.LOST,
    "kills its job": FailureKind.LOST,
}
STEADY = ["is wrong", "crashes", "declines", "times out", "dies", "is slow to check"]
RIGHT = ["is right", "is slow to check"]
REVIEWS = {
    "is slow to check": Review(
        "undecided", undecided=Undecided(Why.TIME, "it was stopped"), was_cut_short=True
    ),
    "is rounded": Review("undecided", undecided=Undecided(Why.ROUNDING, "it is rounded")),
    "is blind": Review("undecided", undecided=Undecided(Why.ROUNDING, "blind", is_glaring=True)),
    "is right": Review("right"),
    "has a wrong answer": Review("right"),
    "has no answer": Review("right"),
    "is wrong by luck": Review("wrong"),
    "claims falsely": Review("right", false_claim="its claim is false"),
}
"""What the exact check says of a formulation that does each of these."""
FORMULATED = [*REVIEWS, "crashes", "declines", "times out", "is wrong"]
PASSING_ALONE = ["is right", "has a wrong answer", "has no answer"]


drawn_once = cache(Sized.draw)
"""Every run has the same larger maps, which are slow to draw."""


@dataclass(frozen=True)
class Script:
    """What a subject does: at chosen calls, on chosen cases, and on the larger maps."""

    calls: dict = field(default_factory=dict)
    cases: dict = field(default_factory=dict)
    past: int = 8
    then: str = "is right"

    def act(self, call, case):
        if len(case.journeys) > self.past:
            return self.then
        return self.calls.get(call) or self.cases.get(case.honest % 40, "is right")


@dataclass
class World:
    """The clock and the workers of one run, and all that its subjects did."""

    scripts: list
    jobs: int
    order: int = 0
    """Seeds the order in which the workers finish."""
    seconds: float | None = None
    interrupt_at: int | None = None
    formulation_only: bool = False
    now: float = 0
    acts: list = field(default_factory=list)
    received: list = field(default_factory=list)
    """The acts of the tasks that came back."""
    calls_after_interrupt: int = 0
    is_interrupted: bool = False
    in_worker: bool = False

    def act(self, key, case):
        self.calls_after_interrupt += self.is_interrupted
        if len(self.acts) == self.interrupt_at and not self.is_interrupted:
            self.is_interrupted = True
            raise KeyboardInterrupt
        act = self.scripts[int(key)].act(sum(one.key == key for one in self.acts), case)
        self.acts.append(SimpleNamespace(key=key, case=case, act=act))
        self.now += 1 if act == "times out" else 0.03
        if act == "kills its job" and self.in_worker:
            raise WorkerLost("its worker was killed")
        return act

    def run_batch(self, pool, trials, real=engine.run_batch):
        before = len(self.acts)
        outcomes = real(pool, trials)
        self.received += self.acts[before:]
        return outcomes

    def submit(self, _, task):
        future = Future()
        future.task = task
        return future

    def wait(self, pending, *_):
        """One of the tasks under way finishes, in a worker with sessions of its own."""
        future = self.rng.choice(list(pending)[: self.jobs])
        if not future.done():
            self.in_worker = True
            try:
                future.set_result(self.run_batch(self.rng.choice(self.pools), future.task.args[1]))
            except WorkerLost as lost:
                future.set_exception(lost)
            finally:
                self.in_worker = False
        return SimpleNamespace(done=[future])

    def program_run(self, _, cases, seconds):
        act = self.act("0", cases[0])
        answers = (solve(case) + (act in ("is wrong", "is wrong, and slow")) for case in cases)
        output = "".join(f"Case #{at}: {answer}\n" for at, answer in enumerate(answers, 1))
        kind = FAILURES.get(act.replace("is wrong, and slow", "times out"))
        return Run(output, "", kind and Failed(kind, act))

    @contextlib.contextmanager
    def in_place(self):
        self.rng, self.pools = Random(self.order), [Pool() for _ in range(self.jobs)]
        clock = SimpleNamespace(now=lambda: self.now, monotonic=lambda: self.now)
        drivers = SimpleNamespace(submit=self.submit, shutdown=lambda: None)
        with (
            patch.multiple(engine, clock=clock, wait=self.wait, run_batch=self.run_batch),
            patch.object(engine, "ThreadPoolExecutor", lambda _: drivers),
            patch.object(backlog, "_TRIVIAL_WEIGHT", 0),
            patch.object(budget, "MAPS_FOR_A_MODEL", MAPS),
            patch.object(Sized, "draw", drawn_once),
            patch.multiple(
                team, clock=clock, open_session=lambda model, _: Scripted(self, model.key)
            ),
            patch.multiple(subject, time=clock, new_worker=lambda: Scripted(self, "0")),
            patch.object(subject.ProgramSubject, "setup_mistake", return_value=""),
            patch.object(Launch, "run_in", self.program_run),
        ):
            yield

    def run(self, job):
        models = {str(at): "plain-flow" for at in range(len(self.scripts))}
        search = {"seed": 1, "jobs": self.jobs, "seconds": self.seconds, "shrink_seconds": 0}
        program = Program(sys.executable)
        with self.in_place():
            if job == "verify":
                return verify(models=models, formulation_only=self.formulation_only, **search)
            if job == "survey":
                return survey(models, **search)
            if job == "verify a program":
                return verify(100, families=["tiny"], program=program, **search)
            try:
                return compare(
                    CASES, models, jobs=self.jobs, formulation_only=self.formulation_only
                )
            except KeyboardInterrupt as interrupt:
                return interrupt.result


@dataclass
class Scripted(Session):
    world: World
    key: str
    to_review: list = field(default_factory=list)

    def warm_up(self):
        return ["its imports"]

    def review(self, report, answer, trial, pool):
        acts = [act for case, act in self.to_review if case is report.case]
        self.to_review = [one for one in self.to_review if one[0] is not report.case]
        is_alone = self.world.formulation_only
        if not acts or not (is_alone or acts[0] == "is slow to check"):
            return report
        self.world.now += 3 * (acts[0] == "is slow to check")
        result = replace(
            report.results[self.key],
            review=REVIEWS[acts[0]],
            formulation_only=is_alone,
            is_hurried=self.key in trial.hurried,
        )
        return report.with_result(self.key, result)

    def run(self, cases, deadline):
        for case in cases:
            act = self.world.act(self.key, case)
            if act in REVIEWS:
                self.to_review.append((case, act))
            if act in FAILURES or act == "has no answer":
                yield Failed(FAILURES.get(act, FailureKind.UNSOLVED), act), 0
            else:
                is_wrong = act in ("is wrong", "has a wrong answer")
                yield Solution([] if is_wrong else greedy.sweep(case)), 0


def scripts(*, steady, acts=STEADY):
    def some(keys, acts):
        return st.dictionaries(keys, st.sampled_from(acts), max_size=2)

    script = st.builds(
        Script,
        calls=st.just({}) if steady else some(st.integers(0, 30), [*acts, "kills its job"]),
        cases=st.just({}) | some(st.integers(0, 39), acts),
        past=st.sampled_from([8, 12]),
        then=st.sampled_from(["is right", *acts]),
    )
    return st.lists(script, min_size=1, max_size=3)


program_scripts = st.builds(
    Script,
    calls=st.dictionaries(
        st.integers(0, 6),
        st.sampled_from(["times out", "is wrong, and slow", "is wrong", "crashes", "dies"]),
        max_size=2,
    ),
)
JOBS = st.sampled_from(["compare", "verify", "survey"])


def first_failure(result):
    if hasattr(result, "counterexamples"):
        return [(found.cases, found.detail) for found in result.counterexamples]
    return [finding.partition(";")[0] for finding in result.findings()]


def hold_a_pass_to_its_answers(world, job, result):
    notes = " ".join(getattr(result, "notes", ()))
    for one in world.received if result.verdict == "agree" else ():
        is_past_a_size = job in ("verify", "survey") and len(one.case.journeys) > 12
        if is_past_a_size and one.act in ("declines", "times out"):
            assert f"{one.key} gave no answer" in notes
        elif job == "verify a program" and one.act == "times out":
            assert "did not repeat" in notes
        elif one.act == "is slow to check":
            assert f"the formulation of {one.key} is undecided on" in result.headline()
        else:
            assert one.act == "is right"
    if result.verdict == "agree" and any(one.act == "kills its job" for one in world.acts):
        assert "again here" in notes


def hold_the_climb_to_each_model(world, result):
    """A model that is right on the larger maps is given all of them, whatever the others do."""
    gave_up = result.reach.gave_up
    for key, script in enumerate(world.scripts):
        if result.verdict == "agree" and script.then in RIGHT and str(key) not in gave_up:
            sizes = [len(one.case.journeys) for one in world.acts if one.key == str(key)]
            assert max(sizes) == 24


def hold_a_stop_to_what_was_finished(world, job, result):
    assert world.calls_after_interrupt == 0
    assert not (world.is_interrupted and result.verdict == "agree")
    right = sum(one.act in RIGHT for one in world.received)
    if job == "compare":
        assert sum(score.statuses["optimal"] for score in result.scores().values()) == right
    elif job == "survey":
        assert sum(row["optimal"] for row in result.rows) == right
    elif not result.counterexamples:
        assert "is wrong" not in [one.act for one in world.received]
        maps = {id(one.case) for one in world.received if one.act in RIGHT}
        assert job != "verify" or result.maps == len(maps)


@settings(max_examples=300, derandomize=True)
@given(
    case=st.tuples(JOBS, scripts(steady=False) | scripts(steady=True))
    | st.tuples(st.just("verify a program"), st.tuples(program_scripts)),
    jobs=st.integers(1, 3),
    order=st.integers(0, 99),
    seconds=st.none() | st.sampled_from([0, 0.3, 1, 3]),
    interrupt_at=st.none() | st.integers(0, 60),
)
@example(("compare", [Script(calls={0: "is wrong"})]), 1, 0, None, None)
@example(("verify", [Script(past=12, then="is wrong"), Script(then="declines")]), 2, 0, None, None)
@example(("verify a program", [Script(calls={1: "is wrong, and slow"})]), 1, 0, None, None)
@example(("verify", [Script(calls={3: "is slow to check"})]), 2, 0, None, None)
@example(("verify", [Script(), Script(then="declines")]), 1, 0, None, None)
def test_every_run_keeps_its_promises(case, jobs, order, seconds, interrupt_at):
    job, subjects = case
    world = World(subjects, jobs, order, seconds, interrupt_at)
    result = world.run(job)
    hold_a_pass_to_its_answers(world, job, result)
    hold_a_stop_to_what_was_finished(world, job, result)
    if job == "verify" and seconds is None:
        hold_the_climb_to_each_model(world, result)
    if seconds is None and not world.is_interrupted and not any(s.calls for s in subjects):
        for other in {1, 2, 3} - {jobs}:
            again = World(subjects, other, order).run(job)
            assert (again.verdict, first_failure(again)) == (result.verdict, first_failure(result))


def hold_a_pass_to_its_rulings(world, job, result):
    """Each map that a pass counts was ruled right or, in a search, is told as undecided."""
    notes = " ".join(result.notes)
    for one in world.received:
        is_larger = job == "verify" and len(one.case.journeys) > 8
        if is_larger and one.act == "is slow to check" and one.key not in result.reach.gave_up:
            assert re.search(rf"of {one.key} is right on [^;]*time 1", result.headline())
        elif is_larger and one.act in ("declines", "times out", "is slow to check"):
            assert one.key in result.reach.gave_up
            assert result.reach.gave_up[one.key] >= 12
            assert "the larger maps ended" in notes
        elif job == "verify" and one.act == "is rounded":
            assert re.search(rf"of {one.key} is right on [^;]*rounding", result.headline())
        else:
            assert one.act in PASSING_ALONE
    for key, rulings in result.rulings().items():
        right = {
            id(one.case) for one in world.received if one.key == key and one.act in PASSING_ALONE
        }
        assert rulings.counts["right"] == len(right) > 0
    assert "the solver's answers were not judged" in result.headline()


@settings(max_examples=200, derandomize=True)
@given(
    job=st.sampled_from(["compare", "verify"]),
    subjects=scripts(steady=False, acts=FORMULATED) | scripts(steady=True, acts=FORMULATED),
    jobs=st.integers(1, 3),
    seconds=st.none() | st.sampled_from([0, 1, 3]),
    interrupt_at=st.none() | st.integers(0, 60),
)
@example("verify", [Script(past=0, then="is rounded")], 1, None, None)
@example("verify", [Script(calls={2: "is rounded"}), Script(then="has no answer")], 2, None, None)
@example("verify", [Script(calls={1: "is slow to check", 5: "is wrong by luck"})], 1, None, None)
@example(
    "verify", [Script(then="is wrong by luck"), Script(then="is slow to check")], 1, None, None
)
def test_and_so_when_only_formulations_are_on_trial(job, subjects, jobs, seconds, interrupt_at):
    world = World(subjects, jobs, 0, seconds, interrupt_at, formulation_only=True)
    result = world.run(job)
    acts = {one.act for one in world.received}
    if result.verdict == "agree":
        assert not world.is_interrupted
        hold_a_pass_to_its_rulings(world, job, result)
    elif result.verdict == "disagree":
        assert (
            acts & {"is wrong", "is wrong by luck", "claims falsely"}
            or world.received != world.acts
        )
    if seconds is None and not world.is_interrupted and acts <= set(REVIEWS):
        assert (result.verdict == "disagree") == bool(acts & {"is wrong by luck", "claims falsely"})
        assert result.verdict == "agree" or not acts <= set(PASSING_ALONE)
