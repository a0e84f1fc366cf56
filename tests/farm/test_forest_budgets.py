"""A user's rows over the forest budgets."""

from functools import partial

import pytest

import countyghg
from countyghg.uncertainty.stages.spreads import uncertain_cases
from helpers import read_layer, study_of

BIBB, APPLING, LINN = "13021", "13001", "41043"
TABLE = f"""feedstock,flow,amount,unit,frr,fips
logging residues,diesel,1,gal/dry_ton,,
logging residues,diesel,6,L/t,,{BIBB}
whole trees,nitrogen,100,kg/ha,,{LINN}
mill_residues,electricity,7,kWh/t,,
"""


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("forest")
    (folder / "budgets.csv").write_text(TABLE)
    usual = {
        "scenarios": "bc1-2040",
        "feedstocks": "forest_residues,forest_whole_tree,mill_residues",
    }
    for name, own in (("usual", {}), ("own", {"inputs.budgets": folder / "budgets.csv"})):
        countyghg.run(only="intensity", overrides=usual | own, out=folder / name)
    return folder / "usual", folder / "own"


def amounts(out):
    lines = read_layer(out, "inventory").query("component in ('fuel', 'fertilizer', 'field_n2o')")
    return lines.groupby(["fips", "feedstock", "flow"])["amount_per_t"].sum()


def test_a_row_replaces_its_flow_on_every_tonne_or_hectare_harvested(runs):
    usual, own = map(amounts, runs)
    sites = read_layer(runs[1], "sites").set_index(["fips", "feedstock"])
    assert own[BIBB, "forest_residues", "diesel"] == pytest.approx(6)
    assert own[APPLING, "forest_residues", "diesel"] == pytest.approx(3.785411784 / 0.90718474)
    assert own[BIBB, "mill_residues", "electricity"] == pytest.approx(7)

    trees = LINN, "forest_whole_tree"
    assert own[*trees, "nitrogen"] == pytest.approx(100 / sites.loc[trees, "yield_t_per_ha"])
    assert own[*trees, "n2o"] > usual.get((*trees, "n2o"), 0)
    assert own[*trees, "diesel"] == usual[*trees, "diesel"]
    bases = sites.xs("forest_whole_tree", level="feedstock")["budget_basis"]
    assert list(bases.index[bases != "bt16"]) == [LINN]
    assert bases[LINN] == "user"


def test_a_users_diesel_keeps_the_spread_of_the_harvest_systems(runs):
    study = study_of({"scenarios": "bc1-2040"})
    usual, own = (uncertain_cases(partial(read_layer, out), study) for out in runs)
    assert list(own["diesel_per_t_up"]) == list(usual["diesel_per_t_up"])
    assert (own.loc[own["feedstock"] == "forest_residues", "diesel_per_t_up"] > 0).all()
