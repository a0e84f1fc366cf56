"""Worker processes on this machine."""

import os

import pytest

from countyghg.core.compute import connect
from countyghg.core.errors import InputError, unknown


def test_parts_come_back_in_order_from_other_processes():
    with connect("processes") as compute:
        assert compute.map(pow, [1, 2, 3], 2) == [1, 4, 9]
        assert os.getpid() not in compute.map(eval, ["__import__('os').getpid()"] * 2)


def test_a_workers_refusal_keeps_its_message():
    error = unknown("stage", "sties", ["sites"])
    with connect("processes") as compute, pytest.raises(InputError) as caught:
        compute.map(exec, ["raise error"] * 2, {"error": error})
    assert str(caught.value) == str(error)


def test_a_worker_that_dies_is_a_failure_of_the_system():
    with pytest.raises(OSError, match="worker process ended"), connect("processes") as compute:
        compute.map(os._exit, [1, 1])
