"""The plots of `spread`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._findings import Findings
from .marks import Plot, band, dots

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def curves(result: Findings, ax: Axes, **style: Any) -> None:
    band(ax, result._fresh("curves"), "time", "infectious", style)
    ax.set(xlabel="Time", ylabel="Infectious people")


def arrivals(result: Findings, ax: Axes, **style: Any) -> None:
    table = result._fresh("arrivals")
    dots(ax, table["distance"], table["arrival_time"], style)
    ax.set(xlabel=f"Distance from the first case ({result.distance_unit})", ylabel="Arrival time")


KINDS: dict[str, Plot] = {"curves": curves, "arrivals": arrivals}
