"""The atlas as a stage."""

from countyghg.engine.graph import ATLAS_FILE
from countyghg.engine.job import Job
from countyghg.report.atlas.page import write_atlas


def build(job: Job) -> None:
    write_atlas(job.layers, job.path(ATLAS_FILE), job.study.notes)
