"""Time and memory to read a national Quick Stats export, and one ten times as long.

Quick Stats gives at most 50,000 rows at a time. The files here have its layout and made-up
values: corn yield and acres for every county, over as many years as fill the rows.
"""

import csv
import json
import random
import subprocess
import sys
import time
from itertools import count, islice, product
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.meters import peak_mb
from countygeo import states
from countyghg.core.embedded import shipped
from countyghg.farm.read.yields import read_yields
from countyghg.params.root import Params
from countyghg.tables.places import gazetteer
from countyghg.workflow.studies import load_study

NATIONAL_ROWS = 50_000
HEADER = (
    "Program,Year,Period,Week Ending,Geo Level,State,State ANSI,Ag District,Ag District Code,"
    "County,County ANSI,Zip Code,Region,watershed_code,Watershed,Commodity,Data Item,Domain,"
    "Domain Category,Value,CV (%)"
)
ITEMS = ("CORN, GRAIN - YIELD, MEASURED IN BU / ACRE", "CORN, GRAIN - ACRES HARVESTED")


def measure(rows: int = NATIONAL_ROWS) -> list[dict]:
    """CPU time and peak memory beyond the imports. Linear growth keeps each ratio within 10."""
    results = []
    with TemporaryDirectory() as scratch:
        for scale in (1, 10):
            path = Path(scratch, "export.csv")
            _write(path, rows * scale)
            # A process of its own, so that the peak is this file's.
            command = [sys.executable, "-m", "benchmarks.reading", path]
            root = Path(__file__).parents[1]
            child = subprocess.run(command, capture_output=True, check=True, cwd=root)
            size = {"rows": rows * scale, "file_mb": path.stat().st_size / 1e6}
            work = {"work": f"Read a Quick Stats export, {scale}x"}
            results.append(work | size | json.loads(child.stdout))
    first = results[0]
    return [
        row
        | {
            "time_ratio": row["cpu_s"] / first["cpu_s"],
            "memory_ratio": row["memory_mb"] / first["memory_mb"],
        }
        for row in results
    ]


def _write(path: Path, rows: int) -> None:
    draw = random.Random(0).uniform
    each_year = list(product(gazetteer(shipped()).by_fips.values(), ITEMS))
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_ALL)
        writer.writerow(HEADER.split(","))
        cases_by_year = ((year, *case) for year in count(2025, -1) for case in each_year)
        for year, county, item in islice(cases_by_year, rows):
            value = f"{draw(40, 220):.1f}" if "YIELD" in item else f"{draw(500, 300_000):,.0f}"
            state = states.get(county.state)
            place = [state.name.upper(), state.fips, "CENTRAL", 50, county.name.upper()]
            series = ["", "", "00000000", "", "CORN", item, "TOTAL", "NOT SPECIFIED", value, ""]
            writer.writerow(
                ["SURVEY", year, "YEAR", "", "COUNTY", *place, county.fips[2:], *series]
            )


def _read(path: Path) -> dict[str, float]:
    counties = len(gazetteer(shipped()).by_fips)
    before_mb, start = peak_mb(), time.process_time()
    found = read_yields([path], load_study(Params()))
    assert len(found) == counties
    return {"cpu_s": time.process_time() - start, "memory_mb": peak_mb() - before_mb}


if __name__ == "__main__":
    print(json.dumps(_read(Path(sys.argv[1])) if sys.argv[1:] else measure(), indent=2))
