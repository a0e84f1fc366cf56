"""A user's correlation matrix."""

import numpy as np
import pandas as pd
import pytest

from countyghg.core.errors import InputError
from countyghg.uncertainty.read import read_correlation
from helpers import study_of

KEYS = ("k2o_ghg", "nitrogen_ghg", "p2o5_ghg")
MATRIX = np.array([[1, 0, -0.2], [0, 1, 0.6], [-0.2, 0.6, 1]])
PAIRS = "figure,other_figure,correlation\n"
SQUARE = ",nitrogen_ghg,p2o5_ghg\n"


def read(path, text=None):
    if text is not None:
        path.write_text(text, encoding="utf-8")
    return read_correlation(study_of({"inputs.correlation": path}))


@pytest.mark.parametrize(
    "text",
    [
        PAIRS + "nitrogen_ghg,p2o5_ghg,0.6\np2o5_ghg,k2o_ghg,-0.2\n",
        PAIRS + "p2o5_ghg,nitrogen_ghg,0.6\nNitrogen_GHG,p2o5_ghg,0.6\nk2o_ghg,p2o5_ghg,-0.2\n",
        pd.DataFrame(MATRIX, KEYS, KEYS).to_csv(),
        pd.DataFrame(MATRIX, KEYS, KEYS).iloc[::-1].to_csv(sep=";", decimal=","),
        "key,k2o_ghg,nitrogen_ghg,p2o5_ghg\nk2o_ghg,1\nnitrogen_ghg,0,1\np2o5_ghg,-0.2,0.6,1\n",
        pd.DataFrame(MATRIX, KEYS, KEYS).to_csv(lineterminator=",\n"),
        "My matrix,,,\n" + pd.DataFrame(MATRIX, KEYS, KEYS).to_csv(),
    ],
)
def test_pairs_squares_and_triangles_are_the_same_matrix(tmp_path, text):
    keys, matrix = read(tmp_path / "c.csv", text)
    assert keys == KEYS
    assert (matrix == MATRIX).all()


def test_a_matrix_in_a_workbook(tmp_path):
    pd.DataFrame(MATRIX, KEYS, KEYS).to_excel(tmp_path / "c.xlsx")
    assert (read(tmp_path / "c.xlsx").matrix == MATRIX).all()


def test_a_header_alone_is_no_correlation(tmp_path):
    assert read(tmp_path / "c.csv", PAIRS) is None


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PAIRS + "nitrogen_ghg,p2o5_ghg,1.2\n", "line 2: .* is 1.2. Give one from -1 to 1"),
        (PAIRS + "nitrogen_gh,p2o5_ghg,0.2\n", "line 2: unknown factor.*nitrogen_ghg"),
        (PAIRS + "nitrogen_ghg,p2o5_ghg,high\n", "line 2: .*not a number"),
        (PAIRS + "nitrogen_ghg,p2o5_ghg,\n", "line 2: correlation has no value"),
        (SQUARE + "nitrogen_ghg,1,0.5\np2o5_ghg,0.4,1\n", "line 3: .*must be symmetric"),
        (SQUARE + "nitrogen_ghg,0.04,0.01\np2o5_ghg,0.01,0.09\n", "diagonal must be 1"),
        (SQUARE + "nitrogen_ghg,1,0.5\n", "not square"),
        (SQUARE + "nitrogen_ghg,1,0.5\nk2o_ghg,0.5,1\n", "not square"),
        (",nitrogen,potash\nnitrogen,1,0.5\npotash,0.5,1\n", "unknown factor 'nitrogen'"),
        ("1,0.5\n0.5,1\n", "needs a header.*Or give a square matrix"),
        (
            PAIRS + "nitrogen_ghg,p2o5_ghg,0.9\nnitrogen_ghg,k2o_ghg,0.9\nk2o_ghg,p2o5_ghg,-0.9\n",
            r"not positive semidefinite \(an eigenvalue is -0.8\).*k2o_ghg, nitrogen_ghg, p2o5",
        ),
    ],
)
def test_a_matrix_that_is_not_valid_is_refused_with_the_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=rf"c\.csv.*{cause}"):
        read(tmp_path / "c.csv", text)


def test_a_run_refuses_it_before_any_stage(tmp_path, cli):
    (tmp_path / "c.csv").write_text(PAIRS + "nitrogen_ghg,p2o5_ghg,1.2\n")
    given = f"inputs.correlation={tmp_path / 'c.csv'}"
    status, _, error = cli("run", "--uncertainty", "--set", given, "--out", tmp_path / "out")
    assert (status, "from -1 to 1" in error, (tmp_path / "out").exists()) == (2, True, False)
