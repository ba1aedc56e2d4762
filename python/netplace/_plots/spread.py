"""The plots of `spread`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._findings import Findings
from . import maps
from .marks import Plot, band, dots

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def curves(result: Findings, ax: Axes, **style: Any) -> None:
    table = result._fresh("outbreak_curves" if _has_outbreaks(result) else "curves")
    band(ax, table, "time", "infectious", style)
    ax.set(xlabel="Time", ylabel="Infectious people, in outbreaks" if _has_outbreaks(result) else "Infectious people")


def _has_outbreaks(result: Findings) -> bool:
    return "outbreak_curves" in result.tables and result.large_outbreaks > 0


def attack_map(result: Findings, ax: Axes, **style: Any) -> None:
    table = result._fresh("arrivals")
    rates = table["outbreak_attack_rate" if _has_outbreaks(result) else "attack_rate"]
    maps.places(result, ax, 100 * rates, "Attack rate (%)", style, cmap="YlOrRd")
    _mark_start(result, ax)


def arrival_map(result: Findings, ax: Axes, **style: Any) -> None:
    maps.places(result, ax, result._fresh("arrivals")["arrival_time"], "Arrival time", style, cmap="viridis_r")
    _mark_start(result, ax)


def _mark_start(result: Findings, ax: Axes) -> None:
    shares = result._fresh("arrivals").get("start_share", ())
    maps.rings(result, ax, [place for place, share in enumerate(shares) if share >= 0.95])


def arrivals(result: Findings, ax: Axes, **style: Any) -> None:
    table = result._fresh("arrivals")
    dots(ax, table["distance"], table["arrival_time"], style)
    ax.set(xlabel=f"Distance from the first case ({result.distance_unit})", ylabel="Arrival time")


KINDS: dict[str, Plot] = {"curves": curves, "map": attack_map, "arrival_map": arrival_map, "arrivals": arrivals}
