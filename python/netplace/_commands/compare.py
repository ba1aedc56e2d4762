"""`compare`: observed ties against the model."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._call import run
from .._options import PathLike, PlacingOptions, Progress, Sources, TiesOptions, Unmatched, described
from .._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


class CompareOptions(PlacingOptions, TiesOptions, total=False):
    pass


@described
def compare(
    a: Any,
    b: Any,
    q: float | None = None,
    *,
    ties: Any,
    ties_total: float | None = None,
    like: Any = None,
    known: Any = None,
    sweeps: int | None = None,
    regions: str | None = None,
    households: str | None = None,
    strata: str | None = None,
    runs: int | None = None,
    calibrate: bool = False,
    attractiveness: Any = None,
    places: Any = None,
    place_id: str | None = None,
    unmatched: Unmatched | None = None,
    nearest: int | None = None,
    nodes: Any = None,
    sources: Sources | None = None,
    radius: int | None = None,
    seed: int | None = None,
    out: PathLike | None = None,
    force: bool = False,
    threads: int | None = None,
    max_memory: str | int | None = None,
    strict: bool = False,
    progress: Progress = False,
    **options: Unpack[CompareOptions],
) -> Result:
    """Tests observed `ties` against the model: as a whole, by distance in `profile`, and by pair in `comparison`.

    Args:
        ties: Observed ties between places: a path, a long table, a matrix, or a dict by pair.
        runs: By default there are 1,000.

    >>> from netplace import Network, Places, embed
    >>> a, b = Network("er:n=1000,k=10,seed=1"), Places("ring:n=5")
    >>> compare(a, b, q=0.5, ties=embed(a, b, q=0.5, seed=2).ties, seed=3).flagged
    0
    """
    return Result(*run("compare", locals(), CompareOptions))
