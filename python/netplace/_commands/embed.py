"""`embed`: a social network on a map."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .. import _call
from .._options import PathLike, PlacingOptions, Progress, Sources, Unmatched, described
from .._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


@described
def embed(
    a: Any,
    b: Any,
    q: float | None = None,
    *,
    like: Any = None,
    known: Any = None,
    sweeps: int | None = None,
    regions: str | None = None,
    households: str | None = None,
    strata: str | None = None,
    runs: int | None = None,
    run: int | None = None,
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
    scratch: PathLike | None = None,
    out_of_core: bool = False,
    **options: Unpack[PlacingOptions],
) -> Result:
    """Places the people of `a` on the map `b`: the tables `assignment`, `populations` and `ties`.

    Give `q` for the paper's rule, or `like` to settle them, which adds the table `distances`, and with `strata`
    the table of that name.

    Args:
        runs: With more than one, the tables hold means and standard deviations, and there is no assignment.
        run: Give the assignment of this run, counted from 0 as `spread` counts its own.
        client: A Dask client, to spread the runs over its workers. With it, `a` may be a Dask DataFrame.
        scratch: Where to keep ties that do not fit in `max_memory`.
        out_of_core: Keep the ties on disk even if they would fit.

    >>> friends = [("ann", "bo"), ("bo", "cy"), ("cy", "ann")]
    >>> result = embed(friends, [("x", "y")], q=1, attractiveness={"x": 1, "y": 0}, seed=1)
    >>> result.assignment.place.tolist()
    ['x', 'x', 'x']
    >>> embed("ws:n=600,k=6,p=0.1", "ring:n=3", like="rank", seed=1).populations.population.tolist()
    [200, 200, 200]
    """
    return Result(*_call.run("embed", locals(), PlacingOptions))
