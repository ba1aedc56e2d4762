"""`sweep`: what changes with q."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from .._call import run
from .._options import ModelOptions, PathLike, Progress, Sources, Unmatched, described
from .._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


@described
def sweep(
    a: Any,
    b: Any,
    q: float | Sequence[float] | None = None,
    *,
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
    client: Any = None,
    **options: Unpack[ModelOptions],
) -> Result:
    """Measures what changes with q: the tables `sweep`, `hops`, `distances` and `populations`.

    Args:
        q: The values to try. By default there are nine, from 0 to 1.
        runs: At each value. By default there are 100.

    >>> table = sweep("ws:n=500,k=6,p=0.1", "voronoi:n=20", q=[0, 0.5, 1], runs=20, seed=1).sweep
    >>> table.within_share.is_monotonic_increasing
    True
    """
    q = [q] if isinstance(q, int | float) else q
    return Result(*run("sweep", locals(), ModelOptions))
