import logging
from collections.abc import Sequence

import pandas as pd

from countyghg.api.common import Overrides, PathLike, check_parameters
from countyghg.core.sources import source_folder, verify
from countyghg.workflow import baseline


def prepare(
    *,
    sources: PathLike | None = None,
    only: str | Sequence[str] | None = None,
    check: bool = False,
    params: PathLike | None = None,
    overrides: Overrides | None = None,
    out: PathLike | None = None,
) -> pd.DataFrame:
    """Rebuild the baseline tables from the public files, and return a row for each table.

    `sources` defaults to where `fetch` puts the files, and `out` to a checkout's inputs/baseline.
    `only` names preparation modules. With `check` nothing is written: a table that is not as in
    `out` has the status "differs", and `difference` says how.
    """
    check_parameters(params, overrides)
    if params is not None or overrides:
        logging.getLogger("countyghg").warning(
            "warning: parameters do not change the baseline. Give them to `run`."
        )
    builders = baseline.builders([only] if isinstance(only, str) else only)
    folder = baseline.folder_to_check(out) if check else baseline.folder_to_write(out)
    pinned = source_folder(sources)
    verify(pinned)
    tables = baseline.build(builders, pinned)
    if check:
        return baseline.check(tables, folder, complete=not only)
    return baseline.write(tables, folder)
