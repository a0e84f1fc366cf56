import pytest


@pytest.fixture(scope="session")
def small():
    return {"scenarios": ["recent"], "feedstocks": ["corn_stover"]}


@pytest.fixture(scope="session")
def small_run(shared_run, small):
    """Every default stage, the maps too."""
    return shared_run(overrides=small)
