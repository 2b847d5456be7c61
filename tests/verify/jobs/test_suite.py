import json
import shlex
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from solver import Case, FaresByStops, greedy, read_cases
from tests.support import EXAMPLES, TICKETSWAP, awkward, complaints, planted, wait_until
from verify import EveryMap, assert_optimal, generate, solve, verify
from verify.maps import budget
from verify.maps.shrinker import Shrinker


def test_the_suite_agrees_and_proves(cli):
    ran = cli("verify", "--maps", 400, "--seed", 3, "--json")
    summary = json.loads(ran.out)
    assert (ran.status, summary["verdict"], summary["seed"]) == (0, "agree", 3)
    assert summary["maps"] == summary["proved"] == sum(summary["families"].values()) == 400
    assert 100 < summary["nonzero"] < 400


@pytest.mark.parametrize(
    ("model", "verdict"),
    [("greedy", "agree"), (planted("right"), "agree"), (planted("honest"), "disagree")],
)
def test_one_model_alone_gets_a_real_verdict(model, verdict):
    summary = verify(10, seed=1, models=[model])
    assert (summary.verdict, summary.proved) == (verdict, summary.maps - (verdict != "agree"))


def test_a_pass_says_what_it_covered(cli):
    assert verify(3).untried == ["repeats", "huge", "edges", "near-ties", "modulus"]
    assert "not tried: repeats, huge," in cli("verify", "--maps", 3).out
    hurried = verify(seconds=1e-9, families=["full", "nested"], models=["greedy"], jobs=1)
    assert (hurried.verdict, hurried.untried) == ("inconclusive", ["nested"])


def test_the_default_time_limit_is_stated_and_spares_no_family(cli, monkeypatch):
    monkeypatch.setattr(budget, "DEFAULT_SECONDS", 1e-9)
    ran = cli("verify", "--family", "full,nested,chains", "--models", "greedy", "--jobs", 1)
    assert ran.status == 0
    assert "3 maps checked" in ran.out
    assert "it stopped at its limit of 1e-09 s" in ran.out


def test_a_test_can_check_a_model_in_one_line():
    assert_optimal(lambda case: greedy.solve(case).plan, 50)
    with pytest.raises(AssertionError, match=r"(?s)wrong by 1.*\n3 2\n.*the proved loss is 1"):
        assert_optimal(lambda case: case.journeys)


def test_a_faulty_greedy_is_caught(monkeypatch):
    monkeypatch.setattr(greedy, "solve", lambda case: greedy.Solution(case.journeys))
    summary = verify(100, seed=1)
    assert summary.verdict == "disagree"
    assert summary.counterexample.answers == ["1"]


def test_a_disagreement_is_printed_saved_and_replayable(cli, tmp_path):
    ran = cli("verify", "--maps", 50, "--seed", 1, "--model", planted("honest"), "--out", "a b")
    assert ran.status == 1
    assert "honest: 0 (beaten)" in ran.out
    (shrunk,) = (tmp_path / "a b").glob("*-shrunk.in")
    assert sorted(read_cases(shrunk)[0].journeys) == [(1, 2, 1), (2, 3, 1)]
    assert shrunk.with_suffix(".ans").read_text() == "Case #1: 1\n"
    assert len(list(shrunk.parent.iterdir())) == 4
    replay = ran.out.rpartition("replay: ")[2].splitlines()[0]
    assert cli(*shlex.split(replay)[1:]).status == 1


def test_any_executor_finds_the_same_first_failure():
    def first_failure(**where):
        found = []
        models = ["flow", planted("wrong_when_crowded")]
        summary = verify(
            2000, seed=1, models=models, shrink_seconds=0, on_failure=found.append, **where
        )
        return summary.maps, summary.families, found[0].cases

    with ThreadPoolExecutor(1) as thread:
        assert first_failure(jobs=1) == first_failure(jobs=3) == first_failure(executor=thread)


def test_a_model_that_kills_its_worker_is_inconclusive():
    models = ["flow", planted("dies_on_ten_stations")]
    summary = verify(exhaustive=EveryMap(10, 1, 1), models=models, shrink_seconds=0)
    assert summary.verdict == "inconclusive"
    assert summary.counterexample.cases == [Case(10, [(1, 2, 1)])]


def test_exhaustive_says_how_many_first(cli):
    ran = cli("verify", "--exhaustive", "--max-stations", 4, "--max-journeys", 2)
    assert ran.status == 0
    assert "there are 122 maps" in ran.err
    assert "122 maps checked" in ran.out
    assert "122 also by brute" in ran.out
    assert cli("verify", "--exhaustive", "--maps", 5).status == 3


def test_the_smallest_map_on_which_the_greedy_fails():
    fares = FaresByStops((0, 10, 18, 24, 28, 40))
    (found,) = verify(100, seed=1, fares=fares).counterexample.cases
    assert found == Case(6, [(1, 2, 1), (2, 6, 1)], fares)
    shorter = EveryMap(5, 3, 1)
    for index in range(shorter.count):
        case = shorter.draw(index)[1]
        assert solve(Case(case.stations, case.journeys, fares), "greedy") >= 0


def test_concave_fares_do_not_beat_the_greedy():
    assert verify(200, seed=1, fares=FaresByStops((0, 10, 18, 24), capped=True)).verdict == "agree"


def test_a_counterexample_with_fares_replays(cli):
    ran = cli("verify", "--fares", EXAMPLES / "fares.csv")
    replay = shlex.split(ran.out.rpartition("replay: ")[2].splitlines()[0])
    again = cli(*replay[1:], "--expect", replay[2].replace(".in", ".ans"))
    assert (ran.status, again.status) == (1, 1)
    assert " AC " in again.out


def test_an_interrupt_while_shrinking_keeps_what_was_found(monkeypatch, tmp_path):
    def interrupted(shrinker):
        shrinker.attempt([Case(3, [(1, 2, 1), (2, 3, 1)])])
        raise KeyboardInterrupt

    monkeypatch.setattr(Shrinker, "run", interrupted)
    summary = verify(
        50, seed=1, families=["huge"], models=["flow", planted("honest")], out=tmp_path
    )
    assert summary.interrupted
    assert summary.verdict == "disagree"
    assert read_cases(summary.counterexample.path)[0].stations == 3


def test_ctrl_c_prints_the_summary(tmp_path):
    model = tmp_path / "slow.py"
    model.write_text("import time\ndef plan(case):\n    open('started', 'w')\n    time.sleep(60)")
    command = [TICKETSWAP, "verify", "--model", "slow.py:plan", "--timeout", "60"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=-1, stderr=-1, text=True) as process:
        wait_until((tmp_path / "started").exists)
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=60)
    assert (process.returncode, complaints(err)) == (130, [])
    assert "0 maps checked" in out
    assert "inconclusive" in out


def test_a_refusal_is_counted_and_hides_no_wrong_answer():
    model = [awkward("declines_then_errs")]
    summary = verify(100, seed=1, models=model, shrink_seconds=0)
    assert summary.verdict == "disagree"
    assert summary.declined > 0
    refused = verify(20, seed=1, families=["small"], models=model)
    assert (refused.verdict, refused.maps, refused.declined) == ("inconclusive", 20, 20)
    assert refused.counterexample.cases == generate(1, seed=1, families=["small"])
