import io
import re

import pandas as pd
import pytest

from countyghg.params.root import Params
from countyghg.tables.spec import NUMERIC
from countyghg.tables.table import read_rows
from countyghg.workflow.templates import specs, template
from helpers import CATALOG, study_of

SPECS = specs()
STUDIES = {mark: study_of({"read.decimal": mark}) for mark in ("comma", "point")}


def examples(spec):
    """The template's example rows, as a user gets them by deleting the # signs."""
    header, *lines = template(spec, CATALOG).splitlines()
    rows = [re.sub("# ", "", line, count=1) for line in lines[-len(spec.examples) :]]
    return "\n".join([header, *rows]) + "\n"


def forms(text, spec):
    cells = pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)
    typed = pd.read_csv(io.StringIO(text))
    numeric = [item.name for item in spec.fields if item.kind in NUMERIC]
    european = cells.assign(**{name: cells[name].str.replace(".", ",") for name in numeric})
    shouted = cells.rename(columns=lambda name: f" {name.upper().replace('_', ' ')} ")
    typed.to_excel(workbook := io.BytesIO(), startrow=2, startcol=1, index=False)
    return {
        "bom and crlf": text.replace("\n", "\r\n").encode("utf-8-sig"),
        "old mac": text.replace("\n", "\r").encode("cp1252"),
        "unicode text": typed.to_csv(sep="\t", index=False).encode("utf-16"),
        "european": ("sep=;\n" + european.to_csv(sep=";", index=False)).encode("cp1252"),
        "shouted and reordered": shouted.iloc[:, ::-1].to_csv(index=False).encode(),
        "title and notes": f"Our data, 2024\n,,\n{text}\n\nSource: our survey\n".encode(),
        "pandas index": typed.to_csv().encode(),
        "xlsx": workbook.getvalue(),
        "parquet": typed.to_parquet(),
    }


def read(path, spec):
    # The mark is stated for the sake of examples such as 1.234, which a re-save leaves in doubt.
    decimal = "comma" if path.read_bytes().startswith(b"sep=;") else "point"
    return read_rows(path, [spec], STUDIES[decimal]).frame.reset_index(drop=True)


@pytest.mark.parametrize("name", SPECS)
def test_template_overrides_nothing(write, name):
    assert name in type(Params().inputs).model_fields
    assert read(write(template(SPECS[name], CATALOG)), SPECS[name]).empty


@pytest.mark.end_to_end
@pytest.mark.parametrize("name", SPECS)
def test_resaved_templates_read_the_same(write, name):
    spec = SPECS[name]
    expected = read(write(examples(spec)), spec)
    assert len(expected) == len(spec.examples) > 0
    for form, content in forms(examples(spec), spec).items():
        pd.testing.assert_frame_equal(read(write(content), spec), expected, obj=form)
