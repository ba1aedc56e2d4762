"""`spread`: an epidemic on the embedded network."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .. import _call
from .._options import AssignmentOptions, PathLike, PlacingOptions, Progress, Sources, Unmatched, described
from .._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


class SpreadOptions(PlacingOptions, AssignmentOptions, total=False):
    pass


@described
def spread(
    a: Any,
    b: Any,
    q: float | None = None,
    *,
    gamma: float,
    beta: float | None = None,
    r0: float | None = None,
    latent: float | None = None,
    first_cases: int | None = None,
    between_places: float | None = None,
    cordon_around: Any = None,
    cordon_from: float | None = None,
    cordon_until: float | None = None,
    immune: str | None = None,
    outbreak_share: float | None = None,
    period: float | None = None,
    assignment: Any = None,
    start_node: Any = None,
    start_place: Any = None,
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
    **options: Unpack[SpreadOptions],
) -> Result:
    """Runs SIR or SEIR epidemics: the tables `curves`, `outbreak_curves`, `cases`, `arrivals` and `outbreaks`.

    With `tie_weight=`, a tie transmits at β times its weight. That names a column or an attribute of the ties, whose
    repeats are summed, or is "count" for the number of rows. With `strata` there is also the table `attack_rates`.

    Args:
        beta: The rate of transmission along each tie.
        gamma: The rate of recovery.
        r0: In place of `beta`, how many others an early case infects.
        latent: The mean time from infection to being infectious. By default 0.
        first_cases: How many are infectious at time 0. By default 1.
        between_places: A cordon, which multiplies the transmission rate of ties between places.
        cordon_around: Only for ties that cross the boundary of these places: ids, names or values of `regions`.
        cordon_from: The time from which it holds. By default 0.
        cordon_until: The time at which it is lifted. By default never.
        immune: A column of the map or of `places`, with the chance that each resident is immune from the start.
        outbreak_share: A run is an outbreak if it reaches this share of the people, its index cases counting as
            one. By default 0.05.
        period: The length of the periods in `cases`. By default a power of two that gives at most 64.
        assignment: In place of `q` or `like`, everybody's home: a path, a table, a dict, or the result of `embed`.
        start_node: The index case. By default it is somebody else in each run.
        start_place: Or else the id or name of the place from whose residents the index cases are drawn.
        runs: Each has its own placement and epidemic. By default there are 100.
        run: List who infected whom in this run, counted from 0, as the table `infections`.

    >>> len(spread("er:n=500,k=6", "voronoi:n=20", q=0.5, beta=0.5, gamma=1, runs=10, seed=1).outbreaks)
    10
    """
    return Result(*_call.run("spread", locals(), SpreadOptions))
