"""Short ways to what lies below the commands."""

from pathlib import Path

from countyghg.core.catalog import shipped_catalog
from countyghg.params.load import load_params
from countyghg.store.layers import Layers
from countyghg.workflow.studies import load_study

CATALOG = shipped_catalog()
baseline = CATALOG.tables.baseline


def study_of(overrides=None, file=None):
    """The defaults, then a parameter file, then overrides by dotted key."""
    return load_study(load_params(file, {}, overrides or {}))


def read_layer(source, layer, columns=None):
    """From an output folder, or from `Layers`."""
    layers = source if isinstance(source, Layers) else Layers.stored(Path(source))
    return layers.read(layer, columns)
