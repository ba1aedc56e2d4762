"""`calibrate`: attractiveness that yields the populations."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._call import run
from .._options import ModelOptions, PathLike, Progress, Sources, Unmatched, described
from .._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


@described
def calibrate(
    a: Any,
    b: Any,
    q: float,
    *,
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
    **options: Unpack[ModelOptions],
) -> Result:
    """Finds the attractiveness whose expected populations are in proportion to the one given.

    It is the column `attractiveness` of `populations`.

    Args:
        q: The q that it is to hold at.

    >>> result = calibrate("er:n=1000,k=10", "voronoi:n=50", q=0.5, seed=1)
    >>> result.misplaced_after < result.misplaced_before / 10
    True
    """
    return Result(*run("calibrate", locals(), ModelOptions))
