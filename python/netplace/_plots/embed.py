"""The plots of `embed` and `expect`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._errors import UsageError
from .._tables import ResultTables
from . import maps
from .marks import Plot, against, bars_by_distance, dots, write_caption

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def population_map(result: ResultTables, ax: Axes, *, ties: bool = True, caption: bool = True, **style: Any) -> None:
    maps.places(result, ax, result._fresh("populations")["population"], "People", style)
    if ties:
        pairs, words = result._outcome.drawn_ties()
        maps.ties(result, ax, pairs, style.get("legend", True))
        if caption:
            write_caption(ax, words)


def distances(result: ResultTables, ax: Axes, **style: Any) -> None:
    if "distances" not in result.tables:
        raise UsageError("only a result that was settled with like= has target and achieved distances")
    bars_by_distance(result, ax, "distances", ["wanted", "reached"], style)


def populations(result: ResultTables, ax: Axes, **style: Any) -> None:
    table = result._fresh("populations")
    target = table["target"] if "target" in table else table["attractiveness"] * table["population"].sum()
    dots(ax, target, table["population"], style)
    against(ax, "Intended population", "Population")


def strata(result: ResultTables, ax: Axes, **style: Any) -> None:
    if "strata" not in result.tables:
        raise UsageError("only a result that was settled with strata= has a census to meet")
    table = result._fresh("strata")
    dots(ax, table["target"], table["achieved"], style)
    against(ax, "Target (people of a stratum at a place)", "Achieved")


KINDS: dict[str, Plot] = {"map": population_map, "populations": populations, "distances": distances, "strata": strata}
