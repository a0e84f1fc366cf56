"""The national charts as a stage."""

from pathlib import Path
from tempfile import TemporaryDirectory

from countyghg.core.compute import IN_TURN
from countyghg.engine.job import Job
from countyghg.report import about
from countyghg.report.charts.drawing import CHARTS, draw
from countyghg.report.charts.numbers import Choices, file_stem
from countyghg.store.layers import Layers


def build(job: Job) -> None:
    scenarios = about.scenarios_in(job.layers)
    wanted = [("soil", Choices([]))]
    for soil in (False, True):
        wanted.append(("supply", Choices(scenarios, soil=soil)))
        for name in ("regions", "intensity"):
            wanted += [(name, Choices([scenario], soil=soil)) for scenario in scenarios]
    compute = job.compute if job.compute.is_local else IN_TURN  # a cluster lacks the layers' files
    parts = [wanted[first :: compute.threads] for first in range(compute.threads)]
    for files in compute.map(_drawn, parts, job.layers, job.params.maps.format):
        for name, content in files.items():
            job.path(f"charts/{name}").write_bytes(content)


def _drawn(wanted: list[tuple[str, Choices]], layers: Layers, ending: str) -> dict[str, bytes]:
    """The charts that have something to show, by the names of their files."""
    with TemporaryDirectory() as folder:
        for name, choices in wanted:
            if len(rows := CHARTS[name].numbers(layers, choices)):
                path = Path(folder, f"{file_stem(name, choices)}.{ending}")
                draw(name, rows, layers, choices, path)
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}
