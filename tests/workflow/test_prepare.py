import hashlib
import sysconfig

import pandas as pd
import pytest

import helpers
from countyghg.core.sources import SourceFile
from countyghg.workflow import baseline


@pytest.fixture
def tables(monkeypatch, tmp_path):
    """What a stand-in preparation module makes from one pinned file. Tests may change it."""
    made = {name: pd.DataFrame({"fips": ["01001"], "yield": [12.34]}) for name in ("a", "b")}
    (tmp_path / "source.csv").write_bytes(b"pinned")
    file = SourceFile("source.csv", "test", "", hashlib.sha256(b"pinned").hexdigest())
    monkeypatch.setattr("countyghg.core.sources.source_files", lambda: [file])
    monkeypatch.setattr(baseline, "builders", lambda only: {"stand_in": lambda sources: made})
    monkeypatch.setenv("COUNTYGHG_SOURCES", str(tmp_path))
    return made


@pytest.fixture
def out(cli, tables, tmp_path):
    assert cli("prepare", "--out", tmp_path / "baseline")[0] == 0
    return tmp_path / "baseline"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_check_passes_until_a_value_moves_and_writes_nothing(cli, tables, out):
    before = contents(out)
    assert cli("prepare", "--check", "--out", out)[0] == 0
    tables["b"]["yield"] = 12.4
    status, printed, _ = cli("prepare", "--check", "--out", out)
    assert status == 1
    assert "(01001) was 12.34, rebuilt 12.4" in printed
    assert contents(out) == before


def test_check_finds_missing_damaged_and_leftover_tables(cli, tables, out):
    (out / "a.parquet").rename(out / "old.parquet")
    (out / "b.parquet").write_text("damaged")
    status, _, message = cli("prepare", "--check", "--out", out)
    assert status == 1
    assert "a, b, old." in message


def test_a_failed_write_leaves_every_earlier_table(cli, tables, out, monkeypatch):
    before = contents(out)
    write = pd.DataFrame.to_parquet

    def disk_fills(table, path, **options):
        write(table, path, **options)
        if path.name.startswith(".b."):
            raise OSError("No space left on device")

    monkeypatch.setattr(pd.DataFrame, "to_parquet", disk_fills)
    for table in tables.values():
        table["yield"] = 1.0
    assert cli("prepare", "--out", out)[0] == 1
    assert contents(out) == before


def test_another_file_of_the_same_name_is_not_overwritten(cli, tables, out):
    pd.DataFrame({"mine": [1]}).to_parquet(out / "b.parquet")
    before = contents(out)
    tables["a"]["yield"] = 1.0
    status, _, message = cli("prepare", "--out", out)
    assert (status, contents(out)) == (2, before)
    assert "b.parquet exists" in message


def test_edited_or_missing_sources_are_refused(cli, out, tmp_path):
    (tmp_path / "source.csv").write_text("edited")
    for sources, cause in ((tmp_path, "pinned SHA-256"), (tmp_path / "none", "lacks 1")):
        status, _, message = cli("prepare", "--from", sources, "--out", out)
        assert status == 2
        assert cause in message and "countyghg fetch" in message


def test_an_installed_package_is_never_written_to(cli, tables, monkeypatch, tmp_path):
    site = tmp_path / "site-packages"
    monkeypatch.setattr(sysconfig, "get_path", lambda name: str(site))
    monkeypatch.setattr(baseline, "_SHIPPED", site / "countyghg/inputs/baseline")
    status, _, message = cli("prepare")
    assert (status, site.exists()) == (2, False)
    assert "--out" in message


def test_a_misspelt_module_gets_a_suggestion(cli):
    status, _, message = cli("prepare", "--check", "--only", "yeilds")
    assert status == 2
    assert "Did you mean yields" in message


@pytest.mark.end_to_end
def test_the_shipped_budgets_are_rebuilt_from_the_public_files(cli, source_dir, tmp_path):
    assert cli("prepare", "--only", "budgets", "--from", source_dir, "--out", tmp_path)[0] == 0
    assert {path.stem for path in tmp_path.iterdir()} == {"budgets", "forest_budgets"}
    rebuilt = pd.read_parquet(tmp_path / "budgets.parquet")
    pd.testing.assert_frame_equal(rebuilt, helpers.baseline("budgets"))
