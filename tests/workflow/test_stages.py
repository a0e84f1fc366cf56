"""What the stages declare decides what is out of date, so it must be true."""

import pytest
from countyghg.workflow.plan import stages

from countyghg.core import embedded
from countyghg.params.root import Params
from countyghg.params.template import entries


def test_each_stage_comes_after_those_it_needs_or_uses():
    earlier = set()
    for name, stage in stages().items():
        assert {*stage.needs, *stage.uses} <= earlier, name
        earlier.add(name)


@pytest.mark.parametrize("stage", stages().values(), ids=stages())
def test_its_keys_and_tables_exist(stage):
    assert set(Params().pick(stage.keys)) == set(stage.keys)
    assert all(list(embedded.INPUTS.glob(pattern)) for pattern in stage.reads)
    assert ("factors" in stage.keys) == ("inputs.factors" in stage.keys)


def test_every_user_file_is_a_key_of_some_stage():
    used = {key for stage in stages().values() for key in stage.keys}
    files = {entry.key for entry in entries() if entry.key.startswith("inputs.")}
    # Only `plant` reads the table of plants, and it is not a stage.
    assert files - used == {"inputs.plants", "inputs.fields"}
