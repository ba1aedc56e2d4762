"""`spread`: an epidemic on the embedded network."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._call import run
from .._options import ModelOptions, PathLike, Progress, Sources, Unmatched, described
from .._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


@described
def spread(
    a: Any,
    b: Any,
    q: float,
    *,
    beta: float,
    gamma: float,
    start_node: Any = None,
    start_place: Any = None,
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
    **options: Unpack[ModelOptions],
) -> Result:
    """Runs SIR epidemics on the embedded network: the tables `curves`, `arrivals` and `outbreaks`.

    Args:
        beta: The rate of transmission along each tie.
        gamma: The rate of recovery.
        start_node: The first case. By default it is somebody else in each run.
        start_place: Or else the place from whose residents the first case is drawn.
        runs: Each has its own embedding and epidemic. By default there are 100.

    >>> len(spread("er:n=500,k=6", "voronoi:n=20", q=0.5, beta=0.5, gamma=1, runs=10, seed=1).outbreaks)
    10
    """
    return Result(*run("spread", locals(), ModelOptions))
