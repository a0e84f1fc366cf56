"""Files that contradict themselves, hold more than is read, or come in other formats."""

import io
import os
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

from countyghg.core.errors import InputError
from countyghg.farm.read.production import read_production
from countyghg.farm.read.yields import read_yields
from helpers import study_of

CASES = Path(__file__).parents[1] / "cases"
HA, TON = 0.40468564224, 0.90718474
WHEAT_T_PER_BU = 0.02595 * TON


def case(number):
    return next(CASES.glob(f"{number}-*"))


def yields(path, **settings):
    rows = read_yields([path], study := study_of({"read": settings}))
    return rows, str(study.notes.reports[0])


def tonnes(path, **settings):
    rows = read_production([path], study_of({"read": settings}))
    return rows[rows["scenario"] == "bc1-2017"].set_index("feedstock")["production_t"].to_dict()


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


@pytest.mark.parametrize(
    ("number", "message"),
    [
        ("01", "line 2: .*19169.*19015"),
        ("02", "the key 'yield' twice"),
        ("02b", "the key 'data' twice"),
        ("19", r"no column for feedstock, yield, unit among[^Q]*$"),
    ],
)
def test_refused_yields(number, message):
    with pytest.raises(InputError, match=message):
        yields(case(number))


@pytest.mark.parametrize(
    ("header", "agreeing", "other", "meant"),
    [
        ("fips,GEOID", "19169,0500000US19169", "19169,19015", "19015"),
        ("fips,COUNTYFP", "19169,169.0", "19169,15", "19015"),
        ("fips,county", "19169,19169", "19169,19015", "19015"),
        ("fips,county", '19169,"Story, IA"', '19169,"Boone, IL"', "17007"),
        ("fips,county", "19169,Story Co.", "19169,Champaign", "17019"),
        ("fips,county,NAMELSAD", "19169,Story,Story County", "19169,Story,Boone County", "19015"),
        ("State ANSI,State,County ANSI", "19,IOWA,169", "19,ILLINOIS,169", "Illinois"),
        ("fips,state_fips,Postal State Code", "19169,19,IA", "19169,19,NE", "Nebraska"),
    ],
)
def test_any_two_columns_that_name_a_place_must_agree(write, header, agreeing, other, meant):
    def table(place):
        return write(f"{header},feedstock,yield,unit\n{place},corn,9,t/ha")

    rows, said = yields(table(agreeing))
    assert rows["fips"].tolist() == ["19169"] and "not read" not in said
    with pytest.raises(InputError, match=f"line 2: .*19169.*{meant}"):
        yields(table(other))


@pytest.mark.parametrize(
    ("place", "code"),
    [
        ("fips,GEOID\n46113,46102", "46102"),
        ("fips,GEOID\n,19169", "19169"),
        ("fips,county\n12086,Dade", "12086"),
        ("fips,name\n19169,Champaign", "19169"),
        ("fips,county_id\n19169,85", "19169"),
    ],
)
def test_what_is_no_contradiction(write, place, code):
    header, cells = place.split("\n")
    rows, _ = yields(write(f"{header},feedstock,yield,unit\n{cells},corn,9,t/ha"))
    assert rows["fips"].tolist() == [code]


def test_the_epas_headers():
    rows, said = yields(case(20))
    assert rows[["fips", "yield_t_per_ha"]].to_numpy().tolist() == [["19015", 9]]
    assert "not read" not in said


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("fips,feedstock,haul_km\n19169,willow,30", "columns are those of inputs.hauls"),
        ("Year,State,County,Data Item\n2020,IOWA,STORY,x", "As Quick Stats it would lack value"),
        ("<!DOCTYPE html><html>Sign in</html>", "is a web page"),
        ("%PDF-1.7", "is a PDF"),
        (zipped({"content.xml": "<a"}), "damaged workbook"),
    ],
)
def test_the_message_names_the_cause(write, text, message):
    with pytest.raises(InputError, match=message):
        yields(write(text))


TABLE = "fips,feedstock,yield,unit\n19169,corn,9,t/ha"


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("In thousands\n" + TABLE, "lines above the header not read: 1"),
        (TABLE.replace("\n", ",\n") + ",wet", "columns not read: no. 5 (unnamed)"),
        (zipped({"a.csv": TABLE, "more.xlsx": ""}), "files not read: more.xlsx"),
        (
            '{"data": [{"fips": 19169, "crop": "corn", "yield_t_ha": 9}], "more": []}',
            "keys not read: more",
        ),
    ],
)
def test_what_is_not_read_is_listed(write, content, note):
    assert note in yields(write(content))[1]


def test_hidden_sheets_and_cells_beside_the_table_are_listed(tmp_path):
    book = openpyxl.Workbook()
    for sheet, value in ((book.active, 9), (book.create_sheet("Old"), 7)):
        sheet.append(["fips", "crop", "yield_t_ha"])
        sheet.append([19169, "corn", value, None, "wet"])
    book["Old"].sheet_state = "hidden"
    book.save(tmp_path / "a.xlsx")
    rows, said = yields(tmp_path / "a.xlsx")
    assert rows["yield_t_per_ha"].tolist() == [9]
    assert "sheets not read: Old" in said and "no. 5 (unnamed)" in said
    assert yields(tmp_path / "a.xlsx", sheet="old")[0]["yield_t_per_ha"].tolist() == [7]


def ods(rows):
    def cell(value):
        if isinstance(value, str):
            start = 'office:value-type="string"'
        else:
            start = f'office:value-type="float" office:value="{value}"'
        return f"<table:table-cell {start}><text:p>{value}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f'<table:table table:name="A">{body}</table:table>',
        }
    )


def xlsb(rows):
    """The fewest records of MS-XLSB that hold a sheet."""

    def record(kind, body=b""):
        return (bytes([kind]) if kind < 128 else bytes([kind, 1])) + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def links(target):
        kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/"
        kind += "worksheet" if "sheet" in target else "officeDocument"
        return (
            f'<Relationships><Relationship Id="r" Type="{kind}" Target="{target}"/></Relationships>'
        )

    sheet = record(0x94, struct.pack("<4I", 0, len(rows) - 1, 0, len(rows[0]) - 1)) + record(0x91)
    for number, row in enumerate(rows):
        sheet += record(0, struct.pack("<I13x", number))
        for column, value in enumerate(row):
            kind, body = (
                (6, text(value)) if isinstance(value, str) else (5, struct.pack("<d", value))
            )
            sheet += record(kind, struct.pack("<I4x", column) + body)
    book = record(0x9C, struct.pack("<2I", 0, 1) + text("r") + text("A"))
    return zipped(
        {
            "_rels/.rels": links("xl/workbook.bin"),
            "xl/workbook.bin": book + record(0x90) + record(0x84),
            "xl/_rels/workbook.bin.rels": links("worksheets/sheet1.bin"),
            "xl/worksheets/sheet1.bin": sheet + record(0x92),
        }
    )


@pytest.mark.parametrize("form", [ods, xlsb])
def test_other_workbooks(write, form):
    header = ["fips", "crop", "yield_t_ha", "moisture"]
    book = form([header, [1001, "corn", 1.234, 50], [1003, "corn", 2, ""]])
    rows, said = yields(write(book), decimal="comma")
    assert rows.set_index("fips")["yield_t_per_ha"].to_dict() == {"01001": 0.617, "01003": 2}
    assert "empty cells in row 3" in said
    with pytest.raises(InputError, match=r"row 2: moisture could be 0\.5% or 50%"):
        yields(write(form([header, [1001, "corn", 9, 0.5]])))


def test_an_old_excel_file(write):
    path = CASES / "yields-with-merged-state.xls"
    rows, said = yields(path)
    assert rows.set_index("fips")["yield_t_per_ha"].to_dict() == {"19015": 8, "19169": 9.125}
    assert "sheets not read: Notes" in said
    with pytest.raises(InputError, match="damaged"):
        yields(write(path.read_bytes()[:1500]))


def test_a_forest_row_counts_once(write):
    with pytest.raises(InputError, match="line 3: repeats an earlier row in every column"):
        tonnes(case("03"))
    header, row, _ = case("03").read_text().splitlines()
    with pytest.raises(InputError, match="repeats an earlier row"):
        tonnes(write(f"{header}\n{row}\n{row.upper()}"))
    both = write(f"{header}\n{row}\n{row.replace('Private', 'Public')}")
    assert tonnes(both) == pytest.approx({"forest_residues": 2000 * TON})


@pytest.mark.parametrize("number", [10, 11])
def test_billion_ton_2023_forestry(number):
    expected = {"forest_residues": 1360.78, "forest_whole_tree": 1814.37, "mill_residues": 272.16}
    assert tonnes(case(number)) == pytest.approx(expected, abs=0.005)
    found = yields(case(number))[0].set_index("feedstock")["yield_t_per_ha"] * HA / TON
    assert found.to_dict() == pytest.approx({"forest_residues": 7.5, "forest_whole_tree": 20})


def test_two_prices_of_one_resource_are_still_alternatives(write):
    text = case(11).read_text()
    with pytest.raises(InputError, match="more than one price"):
        tonnes(write(text + text.splitlines()[1].replace(",40,", ",60,")))


def test_the_whole_headers_of_2023(write):
    """As in downloads from bioenergyKDF of June 2026. The rows are made up."""
    forest = (
        'class,material_class,subclass,resource_name,diacls,owner,fips,county,state,"County Square '
        'Miles",scenario_name,scenario_price_offered,production,productionunit,'
        "production_energy_content,energy_content_unit,prod_density_dtpersqmi,harvest_costs,"
        "harvest_area,harv_area_unit,lipid_based,ash_percentage\n"
        "forestland,wood,Logging residues,Mixedwood logging residues,Class 2,Public,55109,"
        "St. Croix County,Wisconsin,735.19,Emerging,40,200.00,dt,1,BTU,0.3,20.45,50.00,ac,No,0.95"
    )
    farm = (
        'class,subclass,resource,fips,county,state_name,usdaregion,"County Square Miles",'
        "model_name,scenario_name,price_offered,production,production_unit,btu_ton,"
        "production_energy_content,energy_content_unit,production_density_dtpersqmi,landsource\n"
        "agriculture land,Agricultural residues,Oats straw,55049,Iowa County,Wisconsin,Lake States,"
        "768.05,POLYSYS,emerging,70,100.00,dt,1,1,BTU,0.13,Crop"
    )
    for text, tons in ((forest, {"forest_residues": 200}), (farm, {"oat_straw": 100})):
        found = tonnes(write(text), scenario="emerging")
        assert {name: t / TON for name, t in found.items()} == pytest.approx(tons)
    said = yields(write(forest), years=2030)[1]
    assert "harvest_costs" in said and "read.years does not apply" in said


def test_one_class_of_wheat_takes_the_acres_of_all(write):
    lines = case("04").read_text().splitlines()
    # Without the total, the two classes' acres add up to it.
    for path in (case("04"), write("\n".join([lines[0], *lines[3:]]))):
        rows, said = yields(path)
        assert rows.eval("yield_t_per_ha * area_ha")[0] == pytest.approx(70_624, abs=0.5)
        assert "winter (in 19169)" in said
        assert tonnes(path) == pytest.approx({"wheat": 70_624}, abs=0.5)


def test_fallow_and_continuous_wheat(write):
    def bushels(*more):
        place = "SURVEY,2007,YEAR,COUNTY,MONTANA,30,HILL,041,WHEAT"
        rows = [f'{place},"WHEAT, WINTER{item}",TOTAL,,{value},\n' for item, value in more]
        found, _ = yields(write(case(24).read_text() + "".join(rows)))
        return found["yield_t_per_ha"][0] * HA / WHEAT_T_PER_BU

    rate = " - YIELD, MEASURED IN BU / ACRE"
    assert bushels() == pytest.approx(39)
    assert "dryland stands for the whole crop in 30041" in yields(case(24))[1]
    assert bushels((rate, 45)) == pytest.approx(45)
    irrigated = (", IRRIGATED" + rate, 81), (", IRRIGATED - ACRES HARVESTED", 10_000)
    assert bushels(*irrigated) == pytest.approx(60)
    with pytest.raises(InputError, match="fallow or continuous only"):
        yields(write("\n".join(case(24).read_text().splitlines()[:3])))


def test_quick_stats_as_tonnage():
    assert tonnes(case(22)) == pytest.approx({"corn": 431_820}, abs=0.5)
    assert tonnes(case(23)) == pytest.approx({"corn": 200 * 900 * 0.0238 * TON})


def test_a_yield_at_odds_with_its_production_is_noted(write):
    item = '"CORN, GRAIN - PRODUCTION, MEASURED IN BU"'
    row = f"SURVEY,2021,YEAR,COUNTY,IOWA,19,STORY,169,{item},TOTAL,"
    for bushels, noted in ((180_100, False), (90_000, True)):
        said = yields(write(f"{case(23).read_text()}{row}{bushels}"))[1]
        assert ("is not the production in 19169" in said) == noted


def test_the_note_on_other_counties_names_its_years():
    assert "100 (10.0%) of CORN, GRAIN - ACRES HARVESTED in 2021" in yields(case(23), years=2021)[1]


@pytest.mark.end_to_end
def test_an_ascii_terminal_prints_every_county(tmp_path):
    bare = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-m", "countyghg", "query", "35013", "--feedstock", "corn"]
    settings = [f"inputs.yields={case('09')}", "scenarios=bc1-2017", "feedstocks=corn"]
    command += [f"--set={setting}" for setting in settings]
    done = subprocess.run([*command, "--format=csv"], env=bare, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr
    assert "Doña Ana" in done.stdout.decode() and ",6.402" in done.stdout.decode()
