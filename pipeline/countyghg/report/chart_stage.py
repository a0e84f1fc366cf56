"""The national charts as a stage."""

from concurrent.futures import ThreadPoolExecutor

from countyghg.engine.job import Job
from countyghg.report import about


def build(job: Job) -> None:
    from countyghg.report.charts.drawing import CHARTS, draw
    from countyghg.report.charts.numbers import Choices, file_stem

    layers = job.layers
    scenarios = about.scenarios_in(layers)
    wanted = [("soil", Choices([]))]
    for soil in (False, True):
        wanted.append(("supply", Choices(scenarios, soil=soil)))
        for name in ("regions", "intensity"):
            wanted += [(name, Choices([scenario], soil=soil)) for scenario in scenarios]
    # The numbers of the next charts are worked out while one is drawn.
    with ThreadPoolExecutor(1) as ahead:
        numbers = ahead.map(lambda chart: CHARTS[chart[0]].numbers(layers, chart[1]), wanted)
        for (name, choices), rows in zip(wanted, numbers, strict=True):
            if len(rows):
                file = f"charts/{file_stem(name, choices)}.{job.params.maps.format}"
                draw(name, rows, layers, choices, job.path(file))
