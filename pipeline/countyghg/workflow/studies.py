"""Make a study from parameters."""

from countyghg.core.catalog import shipped_catalog
from countyghg.core.factors import check_overrides
from countyghg.core.hashing import FileHashes
from countyghg.core.notes import Notes
from countyghg.core.study import Study
from countyghg.engine.fingerprint import user_files
from countyghg.params.load import check_feedstocks
from countyghg.params.root import Params


def load_study(
    params: Params, notes: Notes | None = None, hashes: FileHashes | None = None
) -> Study:
    """With the user's feedstocks, and `inputs.factors` under `factors`, whose own keys win."""
    study = Study(
        **vars(shipped_catalog()),
        params=params,
        notes=notes or Notes(),
        hashes=hashes or FileHashes(),
    )
    for file in user_files(params.pick(("inputs.feedstocks", "inputs.factors"))):
        study.hashes.of(file)  # before it is read
    if path := params.inputs.feedstocks:
        from countyghg.tables.feedstocks import read_feedstocks

        study = study.with_feedstocks(read_feedstocks(path, study))
        check_feedstocks(params, study.feedstocks)
    if path := params.inputs.factors:
        from countyghg.tables.factors import read_factors

        study = study.changed(factors=read_factors(path, study) | params.factors)
    check_overrides(study)
    return study
