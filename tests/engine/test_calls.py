"""Calls do not affect each other, and what they store does not depend on logging."""

import logging
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pandas as pd
import pytest

import countyghg

LOG = logging.getLogger("countyghg")
SMALL = {"scenarios": ["recent"], "feedstocks": ["corn"]}
# Hawaii is outside the model, so its row is ignored.
YIELDS = "fips,feedstock,yield,unit\n19169,corn,{},t/ha\n15001,corn,5,t/ha\n"


def stored(out):
    return {path.relative_to(out): path.read_bytes() for path in out.rglob("*.json")}


@pytest.fixture
def with_yield(write):
    return lambda t: SMALL | {"inputs.yields": write(YIELDS.format(t), f"yields_{t}.csv")}


@pytest.mark.end_to_end
def test_calls_on_threads_give_what_they_give_in_turn(with_yield, tmp_path, caplog, monkeypatch):
    own = {t: with_yield(t) for t in (6, 7, 8, 9)}

    def calls(out):
        run = partial(countyghg.run, only="totals")
        query = partial(countyghg.query, "19169", out=tmp_path / "none")
        return [
            partial(run, overrides=own[6], out=out / "a"),
            partial(query, practice="no_till", overrides=own[7]),
            partial(run, overrides=own[8] | {"gwp": "ar4"}, out=out / "b"),
            partial(query, overrides=own[9] | {"gwp": "ar6"}),
        ]

    in_turn = [call() for call in calls(tmp_path / "in_turn")]
    said = Counter(caplog.messages)
    for t in own:
        assert (
            sum(n for text, n in said.items() if f"yields_{t}" in text and "ignored" in text) == 1
        )
    caplog.clear()
    logger, interval = (LOG.level, list(LOG.handlers), list(LOG.filters)), sys.getswitchinterval()
    monkeypatch.setattr(LOG, "setLevel", lambda level: pytest.fail("a call set the level"))
    sys.setswitchinterval(1e-3)
    try:
        with ThreadPoolExecutor(4) as threads:
            at_once = list(threads.map(lambda call: call(), calls(tmp_path / "at_once")))
    finally:
        sys.setswitchinterval(interval)
    for found, wanted in zip(at_once, in_turn, strict=True):
        pd.testing.assert_frame_equal(found, wanted, check_exact=True)
    assert stored(tmp_path / "at_once") == stored(tmp_path / "in_turn")
    assert Counter(caplog.messages) == said
    assert logger == (LOG.level, LOG.handlers, LOG.filters)


def test_a_run_with_the_logger_at_error_keeps_its_warnings(with_yield, tmp_path, caplog):
    run = partial(countyghg.run, only="sites", overrides=with_yield(6))
    with caplog.at_level(logging.ERROR, "countyghg"):
        run(out=tmp_path / "quiet")
    assert not caplog.messages
    run(out=tmp_path / "usual")
    (warning,) = caplog.messages
    assert "1 ignored" in warning
    assert stored(tmp_path / "quiet") == stored(tmp_path / "usual")
    caplog.clear()
    run(out=tmp_path / "quiet")
    assert caplog.messages == [warning]
