"""One row of `validate`, and what a group of checks is handed."""

from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from countyghg.core.study import Study
    from countyghg.engine.evaluator import Evaluator
    from countyghg.store.layers import Layers


class Check(NamedTuple):
    topic: str
    name: str
    unit: str
    ours: float
    reference: float
    source: str  # of the reference
    # `independent`: nothing of ours was fitted to it or derived from it. `arithmetic`: the
    # source's own inputs through our code. `fitted`: we tuned to it. `comparison`: the two differ
    # in scope or method, and no agreement is claimed.
    kind: Literal["independent", "arithmetic", "fitted", "comparison"]
    met: bool | None = None  # None where there is no target
    target: str = ""  # in words: "within 3%"
    note: str = ""  # why it differs, where it does


def within(check: Check, share: float) -> Check:
    """The check, judged against a relative tolerance."""
    met = abs(check.ours - check.reference) <= share * abs(check.reference)
    return check._replace(met=bool(met), target=f"within {share * 100:g}%")


class Context(NamedTuple):
    study: "Study"
    layers: "Layers"  # those of a default run of the study
    evaluator: "Evaluator"  # for any other study
