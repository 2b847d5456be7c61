"""A caller's executor that fails is never taken for a pass, and never waited on for ever."""

import json
import logging
import multiprocessing
import os
import signal
from concurrent.futures import Executor, Future

import pytest

from solver import read_cases
from tests.dask_process import run_dask
from tests.support import SAMPLE, awkward, wait_until
from verify import survey, verify
from verify.processes import cluster


class Failing(Executor):
    def submit(self, *_):
        task = Future()
        task.set_exception(ModuleNotFoundError("No module named 'verify'"))
        return task


class Unstaffed(Executor):
    def submit(self, *_):
        return Future()


@pytest.mark.parametrize("run", [verify, survey])
def test_an_executor_whose_tasks_all_fail(run):
    result = run(maps=50, executor=Failing())
    assert result.verdict == "inconclusive"
    assert result.to_json()["stopped"] == {
        "reason": "executor",
        "detail": "a task failed on the executor: ModuleNotFoundError: No module named 'verify'",
    }


def test_an_executor_that_starts_nothing(monkeypatch):
    monkeypatch.setattr(cluster, "_WAIT_SECONDS", 0)
    summary = verify(seconds=0.01, executor=Unstaffed())
    assert summary.verdict == "inconclusive"
    assert "did not start its tasks" in summary.stop.detail


FORKS = multiprocessing.get_context("forkserver")
DASK = ["distributed.cli.dask_scheduler", "distributed.cli.dask_worker"]
FORKS.set_forkserver_preload([*DASK, "networkx", "pulp"])


@pytest.fixture
def dask(tmp_path):
    """A real scheduler on loopback, once two workers have joined it."""
    from distributed import Client

    contact, processes = tmp_path / "scheduler.json", []

    def start(role, *options):
        words = ["--host", "127.0.0.1", "--scheduler-file", str(contact), "--no-dashboard"]
        words += ["--dashboard-address", "127.0.0.1:0", *options]
        processes.append(FORKS.Process(target=run_dask, args=(role, words, tmp_path)))
        processes[-1].start()

    try:
        start("scheduler", "--port", "0")
        wait_until(lambda: contact.exists() and contact.read_text().strip().endswith("}"))
        for _ in range(2):
            start("worker", "--no-nanny", "--nthreads", "1")
        address = json.loads(contact.read_text())["address"]
        with Client(address) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.join()


@pytest.mark.slow
def test_a_cluster_loses_a_worker_and_no_map(dask, cli, caplog, monkeypatch):
    address, (scheduler, worker, _) = dask

    def stopping(process):
        return lambda done, _: done >= 300 and process.kill()

    with cluster.connect(address) as (executor, jobs):
        remote = verify(1200, seed=1, executor=executor, jobs=jobs, progress=stopping(worker))
    local = verify(1200, seed=1)
    worker.join()
    assert (jobs, worker.exitcode, remote.verdict, remote.notes) == (2, -9, "agree", [])
    assert (remote.families, remote.nonzero, remote.proved) == (local.families, local.nonzero, 1200)
    assert cli("verify", "--scheduler", address, "--maps", 200).status == 0
    assert cli("survey", "--scheduler", address, "--maps", 16).status == 0

    monkeypatch.setattr(logging.getLogger("distributed"), "handlers", [caplog.handler])
    with cluster.connect(address) as (executor, jobs):
        cut_off = verify(10**5, seed=1, executor=executor, jobs=jobs, progress=stopping(scheduler))
    assert (cut_off.verdict, cut_off.stop.detail) == ("inconclusive", "the scheduler was lost")
    assert "Traceback" not in caplog.text
    assert cut_off.maps >= 300


@pytest.mark.slow
def test_a_standing_cluster_runs_the_new_code_and_stops_a_hung_model(dask, tmp_path):
    model = tmp_path / "model.py"
    with cluster.connect(dask[0]) as (executor, jobs):

        def run(body, **options):
            model.write_text(f"import time\nfrom solver import greedy\ndef plan(case): {body}")
            options.update(seed=1, executor=executor, jobs=jobs, shrink_seconds=0)
            return verify(20, models=[f"{model}:plan"], **options)

        assert run("return greedy.solve(case)").verdict == "agree"
        assert run("return case.journeys").verdict == "disagree"
        hung = run("time.sleep(600)", timeout=1)
        slow = {"m": awkward("slow_to_check")}
        checked = survey(slow, read_cases(SAMPLE), timeout=3, executor=executor, jobs=jobs)
    assert checked.rulings()["m"].reasons == {"time": 1}
    assert (hung.verdict, hung.notes) == ("inconclusive", [])
    assert "timed out after 1 s" in hung.counterexample.detail


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sent", "seconds", "detail"),
    [
        (signal.SIGKILL, None, "the cluster has no worker left"),
        (signal.SIGSTOP, 3, "the executor did not finish its tasks in time"),
    ],
    ids=["lost", "frozen"],
)
def test_workers_that_do_no_more_end_the_run(sent, seconds, detail, dask, monkeypatch):
    address, (_, *workers) = dask

    def stop_the_workers(*_):
        monkeypatch.setattr(cluster, "_WAIT_SECONDS", 2)
        for worker in workers:
            os.kill(worker.pid, sent)

    with cluster.connect(address) as (executor, jobs):
        where = {"executor": executor, "jobs": jobs}
        summary = verify(10**6, seconds=seconds, progress=stop_the_workers, **where)
    assert (summary.verdict, summary.stop.detail) == ("inconclusive", detail)
