"""`fit`: parameters from observed ties or homes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NoReturn

from .._call import run
from .._options import AssignmentOptions, BaseOptions, PathLike, Progress, Sources, TiesOptions, Unmatched, described
from .._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


class FitOptions(BaseOptions, TiesOptions, AssignmentOptions, total=False):
    pass


@described
def fit(
    b: Any,
    *_: NoReturn,
    ties: Any = None,
    ties_total: float | None = None,
    assignment: Any = None,
    network: Any = None,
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
    **options: Unpack[FitOptions],
) -> Result:
    """Estimates `q`, with the 95% interval from `q_low` to `q_high`, and ranks the laws of settling in `laws`.

    The result can be passed as `like`, and then stands for its `best_law`.

    Args:
        ties: Observed ties between places: a path, a long table, a matrix, or a dict by pair.
        assignment: Or else observed homes: a path, a table of nodes and places, or a dict or Series by node.
        network: The social network behind the data. Without it the kinds of tie are fitted too.
        calibrate: Take the attractiveness as populations, and calibrate it at the estimate.

    >>> from netplace import Network, Places, embed
    >>> a, b = Network("er:n=5000,k=10,seed=1"), Places("voronoi:n=20,seed=1")
    >>> result = fit(b, ties=embed(a, b, q=0.5, seed=2).ties, network=a, seed=3)
    >>> result.q_low < 0.5 < result.q_high
    True
    """
    if _:
        raise TypeError("fit() takes the map alone, and the rest by keyword: fit(b, network=a, ties=observed)")
    return Result(*run("fit", locals(), FitOptions))
