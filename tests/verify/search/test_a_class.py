"""In a class of any size, no model can touch another's verdict."""

import json
import re
import shlex
import subprocess
import time

import pytest

from solver import InputError, greedy, read_cases
from tests.support import PROGRAMS, SAMPLE, TICKETSWAP, planted
from verify import compare, generate, shrink, survey, verify, write_html
from verify.engine import backlog, engine
from verify.maps.limits import NAMED
from verify.processes import memory
from verify.processes.pool import FEW
from verify.search import search

CASES = read_cases(SAMPLE)
QUICKLY = {"seed": 1, "shrink_seconds": 0}
RIGHT = "from solver.greedy import solve as plan\n"


@pytest.fixture
def on_three_cores(tmp_path, monkeypatch):
    """Every trial goes to a job, in a scratch folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(engine, "cores", lambda: 3)
    monkeypatch.setattr(backlog, "_TRIVIAL_WEIGHT", 0)


def default(name):
    return f"{PROGRAMS / 'defaults.py'}:{name}"


def test_right_and_wrong_models_may_all_write_one_file(on_three_cores, tmp_path):
    (tmp_path / "wrong.py").write_text(
        f"import sys; sys.path.append({str(PROGRAMS)!r}); import pulp, styles\n"
        "def plan(case): styles.maximises(case)[0].writeLP('model.lp'); return 'model.lp'"
    )
    right = {name: default("writes_model_lp") for name in "ace"} | {
        "f": default("reads_its_own_file")
    }
    models = dict(sorted({**right, "b": "wrong.py:plan", "d": "wrong.py:plan"}.items()))
    result = survey(models, maps=24, formulation_only=True, **QUICKLY)
    assert result.verdicts == {name: "agree" if name in right else "disagree" for name in models}
    assert "--jobs" not in repr(result)


ALONE = """
import os, time
from solver import greedy
def alone():
    os.mkdir("busy")
    time.sleep(0.02)
    os.rmdir("busy")
alone()
def plan(case):
    alone()
    return greedy.solve(case)
"""


def test_no_two_loads_or_calls_overlap(on_three_cores, tmp_path):
    (tmp_path / "m.py").write_text(ALONE)
    models = dict.fromkeys("ab", "m.py:plan")
    assert verify(24, models=models, **QUICKLY).verdict == "agree"
    assert compare(CASES * 4, models).verdict == "agree"


def test_waiting_is_not_on_a_model_s_clock(on_three_cores):
    def hangs(_):
        time.sleep(600)

    comparison = compare(CASES[:2], {"hangs": hangs, "right": planted("right")}, timeout=2)
    assert [report.status("right") for report in comparison.cases] == ["optimal"] * 2


def test_with_jobs_copies_run_side_by_side(on_three_cores, tmp_path):
    def meets_another(case):
        (tmp_path / f"{case.honest}.here").touch()
        while case in CASES and not all(
            (tmp_path / f"{one.honest}.here").exists() for one in CASES[:2]
        ):
            time.sleep(0.01)
        return greedy.solve(case)

    assert compare(CASES[:2], [meets_another], jobs=2, timeout=120).verdict == "agree"


COUNTS = """
import os, pathlib, psutil
from solver import greedy
pathlib.Path(f"{os.getpid()}.pid").touch()
def plan(case):
    pids = [int(path.stem) for path in pathlib.Path().glob("*.pid")]
    return greedy.Solution(greedy.sweep(case), effort={"loaded": sum(map(is_alive, pids))})
def is_alive(pid):
    try:
        return psutil.Process(pid).status() != "zombie"
    except psutil.Error:
        return False
"""


@pytest.mark.parametrize("job", [compare, survey])
def test_only_a_few_are_loaded_at_a_time(job, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "m.py").write_text(COUNTS)
    models = {f"m{number}": "m.py:plan" for number in range(3 * FEW)}
    result = job(models=models, cases=CASES, jobs=1)
    scores = result.totals if job is survey else result.scores()
    assert max(score.effort["loaded"] for score in scores.values()) == FEW
    assert [score.statuses["optimal"] for score in scores.values()] == [3] * len(models)


@pytest.mark.slow
@pytest.mark.parametrize("words", ["survey --maps 4", "verify --maps 4", f"compare {SAMPLE}"])
def test_a_large_class_needs_few_open_files(words, tmp_path):
    for number in range(50):
        (tmp_path / f"m{number}.py").write_text(RIGHT)
    command = f"ulimit -n 100; {TICKETSWAP} {words} --models '*.py:plan' --jobs 2"
    ran = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr


def many(wrong_at):
    names = [
        planted("wrong_when_crowded" if at == wrong_at else "right") for at in range(2 * FEW + 1)
    ]
    return {f"m{at}": name for at, name in enumerate(names)}


@pytest.mark.parametrize("wrong_at", [0, FEW, 2 * FEW])
def test_many_in_blocks_get_what_each_gets_alone(wrong_at, monkeypatch):
    monkeypatch.setattr(search, "_BLOCK", 7)
    models, wrong = many(wrong_at), f"m{wrong_at}"
    result = survey(models, maps=16, jobs=1, **QUICKLY)
    alone = survey({wrong: models[wrong]}, maps=16, jobs=1, **QUICKLY)
    assert [name for name, verdict in result.verdicts.items() if verdict != "agree"] == [wrong]
    assert result.totals[wrong].statuses == alone.totals[wrong].statuses
    assert (result.done, all(row["ratio"] for row in result.rows if row["optimal"])) == (16, True)
    first, by_itself = (verify(16, models=m, jobs=1, **QUICKLY) for m in (models, [models[wrong]]))
    assert (first.maps, first.counterexample.cases) == (
        by_itself.maps,
        by_itself.counterexample.cases,
    )
    assert shrink(first.counterexample.cases, models=models, shrink_seconds=0).flaky is False


@pytest.mark.parametrize("job", [verify, survey])
def test_no_model_passes_on_maps_that_the_clock_kept_from_it(job):
    result = job(models=many(None), seconds=1e-9, families=["tiny", "small"], jobs=1)
    assert set(getattr(result, "verdicts", {"": result.verdict}).values()) == {"inconclusive"}


DIES_ONCE = "def plan(case):\n    if case.stations == 10: {}; os._exit(1)\n    return solve(case)\n"


@pytest.mark.parametrize(
    ("start", "last_act", "said"),
    [
        ("os.mkdir('results')", "pass", "FileExistsError"),
        ("", "open(__file__, 'a').write(')')", "SyntaxError"),
        ("", "open(__file__, 'a').write('# Better now.')", "edited during the run"),
    ],
)
@pytest.mark.parametrize("job", [compare, survey])
def test_one_that_fails_on_a_later_load_is_alone_inconclusive(
    job, start, last_act, said, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    text = f"import os\nfrom solver.greedy import solve\n{start}\n{DIES_ONCE.format(last_act)}"
    (tmp_path / "m.py").write_text(text)
    models = {"m": "m.py:plan", "right": planted("right")}
    with pytest.raises(InputError, match=f"m.py: cannot load it: .*{said}") as error:
        job(models=models, cases=CASES * 2, jobs=1)
    result = error.value.result
    scores = result.totals if job is survey else result.scores()
    assert (scores["right"].statuses, scores["m"].verdict) == ({"optimal": 6}, "inconclusive")
    assert job is compare or result.verdicts == {"m": "inconclusive", "right": "agree"}


@pytest.mark.parametrize(("is_always", "stalls"), [(False, 3), (True, 6)])
def test_one_that_stalls_is_given_only_small_maps_and_then_none(is_always, stalls):
    def stalls_on_long_lines(case):
        if is_always or not NAMED["small"].holds(case):
            raise MemoryError
        return greedy.solve(case)

    result = survey({"m": stalls_on_long_lines, "greedy": "greedy"}, maps=60, jobs=1, **QUICKLY)
    statuses = result.totals["m"].statuses
    assert result.verdicts == {"m": "inconclusive", "greedy": "agree"}
    assert (3 <= statuses["no answer"] <= stalls, statuses["optimal"] > 10) == (True, not is_always)
    assert result.totals["greedy"].cases == 60


def test_a_slow_one_is_offered_the_limits_that_it_passes(cli, tmp_path):
    words = "survey", "--models", f"m={default('walks_the_line')}", "--seed=1", "--jobs=1"
    words += "--maps=8", "--timeout=2", "--shrink-time=0.01", "--formulation-only", "--json"
    words += "--family", "near-ties,tiny"
    result = json.loads(cli(*words, "--html=a.html").out)
    ((hint,),) = (found["hints"] for found in result["counterexamples"])
    assert sum(row["no_answer"] for row in result["rows"]) == 3
    assert hint in (tmp_path / "a.html").read_text()
    assert cli(*words, *shlex.split(hint.rpartition("add ")[2])).status == 0


@pytest.mark.parametrize(
    "model", [default("textbook"), f"{PROGRAMS / 'advice.py'}:solved_by_itself"]
)
def test_a_survey_gives_verify_s_hints_and_on_files_offers_no_limits(model):
    options = {"maps": 8, "families": ["near-ties"], "jobs": 1, **QUICKLY}
    hints = verify(models=[model], **options).counterexample.hints
    assert hints[-1].endswith("add --limits small")
    assert hints in [found.hints for found in survey([model], **options).counterexamples]
    assert "--limits" not in repr(survey([model], generate(8, 1, ["near-ties"]), **QUICKLY))


def test_a_model_that_holds_over_half_the_memory_is_stopped(monkeypatch):
    monkeypatch.setattr(memory, "of_the_machine", lambda: 400 << 20)

    def hoards(case):
        held = b"x" * (300 << 20)
        time.sleep(600)
        return len(held)

    found = verify(
        1, models=[hoards], jobs=1, timeout=600, families=["tiny"], **QUICKLY
    ).counterexample
    assert "over half of the memory, 200 MB" in found.detail


def test_running_out_of_time_and_then_of_memory_is_not_flaky(tmp_path):
    def fills_a_table(case):
        if not (tmp_path / "ran").exists():
            (tmp_path / "ran").touch()
            time.sleep(600)
        raise MemoryError

    summary = verify(1, models=[fills_a_table], jobs=1, timeout=1, families=["tiny"], **QUICKLY)
    assert ("timed out" in summary.counterexample.detail, summary.counterexample.flaky) == (
        True,
        False,
    )


@pytest.mark.parametrize("formulation_only", [False, True])
@pytest.mark.parametrize(("maps", "journeys"), [(8, "[2-8]"), (16, "12")])
def test_a_survey_says_which_maps_its_sizes_are_from(maps, journeys, formulation_only, tmp_path):
    result = survey([default("textbook")], maps=maps, formulation_only=formulation_only, **QUICKLY)
    write_html(result, tmp_path / "a.html")
    for text in (" ".join(map(str, result.parts())), (tmp_path / "a.html").read_text()):
        assert re.search(f"ach size is .* of up to {journeys} journeys", text)
