"""The two states in which the chaos run saw Celery's own pool end its worker."""

import os
import signal

import pytest
from celery import Celery
from kombu.asynchronous import Hub

from tests.services.cluster import wait_for
from windsite_workers.pool import Pool

pytestmark = pytest.mark.slow


@pytest.fixture
def pool():
    app = Celery(broker="memory://", set_as_current=False)
    started = Pool(1, app=app, initargs=(app, "test"), threads=False)
    started.start()
    yield started
    started.terminate()


@pytest.fixture
def hub():
    yield (made := Hub())
    made.close()


def test_a_child_dies_and_redis_goes_before_the_event_loop_has_run(pool, hub):
    [child] = pool._pool._pool
    os.kill(child.pid, signal.SIGKILL)
    wait_for(lambda: child.exitcode, "the child to die")
    pool.flush()
    pool.register_with_event_loop(hub)
    pool.maintain_pool()
    assert [each.is_alive() for each in pool._pool._pool] == [True]


def test_redis_comes_back_after_a_late_event_about_a_living_child(pool, hub):
    pool.register_with_event_loop(hub)
    [child] = pool._pool._pool
    pool._pool._event_process_exit(hub, child)
    hub.reset()
    pool.register_with_event_loop(hub)
    assert child._sentinel_poll in hub.readers
