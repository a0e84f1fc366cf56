"""`US` and `nation`, in any case, are one place in every command."""

import json
import shlex

import pytest

from helpers import read_layer

CORN = "--feedstock corn --scenario recent"
SPELLINGS = ["US", "nation"]


@pytest.fixture
def ask(cli, sample_run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: cli(*shlex.split(line), "--out", sample_run)


@pytest.mark.end_to_end
@pytest.mark.parametrize(
    ("line", "place"),
    [
        (f"query {CORN} --top 3", "{}"),
        (f"sweep gwp=ar5 {CORN}", "--at {}"),
        (f"export {CORN} --file a.csv", "{}"),
        ("export --layer totals --feedstock corn --file a.csv", "{}"),
        (f"map {CORN} --file a.png", "--zoom {}"),
        ("plant --best 2 --capacity 20 --no-maps", "--at {}"),
    ],
)
def test_it_is_what_no_place_means(ask, tmp_path, line, place):
    def answer(where):
        status, printed, error = ask(f"{line} {where}")
        assert status == 0, error
        return printed, [path.read_bytes() for path in tmp_path.iterdir()]

    assert answer(place.format("us")) == answer(place.format("Nation")) == answer("")


def test_an_interval_is_that_of_the_nation(ask):
    line = f"uncertainty {CORN} --draws 8 --format json --at"
    us, nation = (json.loads(ask(f"{line} {place}")[1]) for place in SPELLINGS)
    assert us == nation
    assert [(row["level"], row["region"]) for row in us] == [("nation", "US")]


@pytest.mark.parametrize("place", SPELLINGS)
def test_a_query_gives_every_county(ask, sample_run, place):
    printed = ask(f"query {place} {CORN} --format json")[1]
    layer = read_layer(sample_run, "intensity").query(
        "feedstock == 'corn' and scenario == 'recent'"
    )
    assert sorted(row["fips"] for row in json.loads(printed)) == sorted(layer["fips"])


@pytest.mark.parametrize("place", SPELLINGS)
@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("charts", "is 3108 counties"),
        ("farm", "more than one county"),
        ("plant", "more than one county"),
    ],
)
def test_it_is_too_many_where_one_county_is_needed(ask, command, said, place):
    status, _, error = ask(f"{command} --at {place}")
    assert (status, said in error) == (2, True), error
