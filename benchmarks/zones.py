"""Time and peak memory of the zones stage, for 30,000 and 300,000 made-up fields.

Each field has 12 corners, about 30 ha, and its own crop and yield. They lie in no order over the
middle of the country, so every part of the work meets most of its counties.
"""

import json
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import geopandas as gpd
import numpy as np
import shapely

import countyghg
from benchmarks.meters import peak_mb
from countyghg.store.layers import Layers

FIELDS = 300_000
MOST_GROWTH = 12
MOST_MB = 4000
CROPS_T_PER_HA = {"corn": 10.0, "corn_stover": 3.0, "switchgrass": 10.0, "miscanthus": 18.0}


def measure(fields: int = FIELDS) -> list[dict]:
    """`ratio` is the limit over what was used, so 1 or more meets it."""
    with TemporaryDirectory() as scratch:
        out = Path(scratch, "outputs")
        countyghg.run(only="intensity", out=out)
        small, large = (_in_child(count, out) for count in (fields // 10, fields))
    return [
        small | {"ratio": None, "target": None, "peer": None, "peer_s": None},
        large
        | {
            "peer": f"{MOST_GROWTH} x the time of a tenth as many",
            "peer_s": MOST_GROWTH * small["ours_s"],
            "ratio": MOST_GROWTH * small["ours_s"] / large["ours_s"],
            "target": 1.0,
            "growth": large["ours_s"] / small["ours_s"],
        },
        {
            "work": f"{fields:,} fields, peak memory",
            "peer": f"{MOST_MB:,} MB",
            "ours_s": None,
            "peer_s": None,
            "ratio": MOST_MB / large["peak_mb"],
            "target": 1.0,
            "peak_mb": large["peak_mb"],
        },
    ]


def made_up_fields(count: int) -> gpd.GeoDataFrame:
    random = np.random.default_rng(0)
    centres = random.uniform((-103, 33), (-82, 46), (count, 1, 2))
    angles = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    corners = np.column_stack([np.cos(angles), np.sin(angles)])
    crops = random.integers(len(CROPS_T_PER_HA), size=count)
    usual = np.array(list(CROPS_T_PER_HA.values()))[crops]
    return gpd.GeoDataFrame(
        {
            "id": [f"field-{number}" for number in range(count)],
            "feedstock": np.array(list(CROPS_T_PER_HA))[crops],
            "yield_t_ha": usual * random.uniform(0.6, 1.4, count),
        },
        geometry=shapely.polygons(centres + corners * random.uniform(0.002, 0.005, (count, 12, 1))),
        crs="EPSG:4326",
    )


def _in_child(count: int, out: Path) -> dict:
    """A process of its own, so that the peak is this run's."""
    path = out.with_name(f"fields-{count}.gpkg")
    made_up_fields(count).to_file(path, SPATIAL_INDEX="NO")
    command = [sys.executable, "-m", "benchmarks.zones", path, out]
    child = subprocess.run(command, capture_output=True, check=True, cwd=Path(__file__).parents[1])
    assert Layers.stored(out).count("zones") == count
    written_mb = sum(file.stat().st_size for file in out.glob("zones/*/*")) / 1e6
    return {"work": f"{count:,} fields"} | json.loads(child.stdout) | {"written_mb": written_mb}


def _run(path: str, out: str) -> dict[str, float]:
    run = countyghg.run
    start, cpu_start = time.perf_counter(), time.process_time()
    run(only="zones", overrides={"inputs.zones": path}, out=out)
    return {
        "ours_s": time.perf_counter() - start,
        "cpu_s": time.process_time() - cpu_start,
        "peak_mb": peak_mb(),
    }


if __name__ == "__main__":
    print(json.dumps(_run(*sys.argv[1:]) if sys.argv[1:] else measure(), indent=2))
