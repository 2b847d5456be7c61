"""A run's processes: kept, replaced when lost, and ended together."""

import os
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from tests.support import wait_until_gone
from verify.processes.pool import Pool
from verify.processes.worker import WorkerLost


@pytest.fixture
def pool():
    pool = Pool()
    yield pool
    pool.close()


def test_a_lost_worker_fails_its_own_task_alone_and_is_replaced(pool):
    ours = pool.call(os.getpid)
    with ThreadPoolExecutor(1) as thread:
        lost = thread.submit(pool.call, partial(os._exit, 1))
        assert isinstance(lost.exception(), WorkerLost)
        assert thread.submit(pool.call, os.getpid).result() != ours
    assert pool.call(os.getpid) == ours


def test_closing_ends_what_is_running_and_starts_nothing_more(pool):
    with ThreadPoolExecutor(1) as thread:
        pid = thread.submit(pool.call, os.getpid).result()
        tasks = [thread.submit(pool.call, partial(time.sleep, 600)) for _ in range(2)]
        pool.close()
    assert [type(task.exception()) for task in tasks] == [WorkerLost] * 2
    wait_until_gone(pid)


def test_an_unused_pool_empties_and_can_be_used_again():
    pool = Pool(idle_timeout=0.01)
    with pool.in_use():
        with pool.in_use():
            pid = pool.call(os.getpid)
        pool.call(partial(time.sleep, 0.1))
        assert pool.call(os.getpid) == pid
    wait_until_gone(pid)
    assert pool.call(os.getpid) != pid
    pool.close()
