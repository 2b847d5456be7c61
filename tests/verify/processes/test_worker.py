"""One worker: every wait on it ends, and nothing of it is left behind."""

import os
import pickle
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import pytest

from tests.support import wait_until, wait_until_gone
from verify.processes.worker import TimedOut, Worker, WorkerLost

REPLY_PIPE = 4  # After the standard streams and the pipe of requests.


@pytest.fixture
def worker():
    worker = Worker("a test")
    yield worker
    worker.close()


def die_before_a_child():
    if not os.fork():
        time.sleep(600)
    os._exit(3)


def start_a_stray():
    sleep = [sys.executable, "-S", "-c", "import time; time.sleep(600)"]
    return subprocess.Popen(sleep, start_new_session=True).pid, tempfile.mkdtemp()


class Unreadable:
    def __reduce__(self):
        return int, ("not a task",)


def test_a_task_gives_its_result_or_its_exception(worker):
    assert worker.call(partial(pow, 2, 10)) == 1024
    with pytest.raises(ZeroDivisionError):
        worker.call(partial(divmod, 1, 0))
    assert worker.call(os.getpid) == worker.process.pid


def test_a_task_that_cannot_be_read_says_why(worker):
    with pytest.raises(ValueError, match="not a task"):
        worker.call(Unreadable())


def test_a_death_is_noticed_while_a_child_holds_the_pipe(worker):
    with pytest.raises(WorkerLost, match="exited with status 3"):
        worker.call(die_before_a_child)


def test_a_reply_that_came_in_time_is_never_overtaken_by_the_time_out(worker):
    worker.send(partial(pow, 2, 3))
    wait_until(lambda: not worker._replies.empty())
    assert worker.receive(timeout=1e-9) == 8
    assert worker.call(partial(pow, 2, 4)) == 16


def test_a_closed_worker_answers_nothing(worker):
    worker.send(partial(pow, 2, 3))
    wait_until(lambda: not worker._replies.empty())
    worker.close()
    with pytest.raises(WorkerLost):
        worker.call(partial(pow, 2, 4))


def test_a_time_out_ends_the_worker_and_all_that_it_made(worker):
    stray, folder = worker.call(start_a_stray)
    with pytest.raises(TimedOut):
        worker.call(partial(time.sleep, 600), timeout=0.01)
    assert worker.is_closed
    wait_until_gone(stray)
    assert not Path(folder).exists()


def test_an_untrusted_reply_holds_only_the_types_allowed():
    with pytest.raises(WorkerLost, match="is not plain data"):
        Worker("a test", reply_types=()).call(partial(pickle.loads, pickle.dumps(Path("a"))))


def test_a_reply_that_is_not_a_pickle_ends_the_wait(worker):
    with pytest.raises(WorkerLost, match="reply cannot be read"):
        worker.call(partial(os.write, REPLY_PIPE, b"\xff"))
    assert worker.is_closed
