"""`expect`: the theories."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from .._call import run
from .._options import ModelOptions, PathLike, Progress, Sources, Unmatched, described
from .._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


@described
def expect(
    a: Any,
    b: Any,
    q: float,
    *,
    theory: Literal["network", "degree", "paper"] | None = None,
    closure: Literal["gaussian", "lognormal"] | None = None,
    samples: int | None = None,
    min_ties: float | None = None,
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
    """Predicts `populations` and `ties` without simulating them, and gives the `trajectory` of the assignment.

    Args:
        theory: "network", the default, is exact for any `a`; "degree" uses its degrees alone; "paper" is as printed.
        closure: The moment closure of the paper's equations, by default "gaussian".
        samples: Draws of the stars for the network theory. By default, until the standard errors are under 0.1%.
        min_ties: Leave out pairs with fewer expected ties. Needed for any ties past 10,000 places.

    >>> round(expect("ring:n=1000", "voronoi:n=50", q=0.5, theory="degree", seed=1).sources)
    432
    """
    return Result(*run("expect", locals(), ModelOptions))
