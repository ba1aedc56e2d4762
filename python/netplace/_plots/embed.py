"""The plots of `embed` and `expect`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._findings import Findings
from .marks import Plot, against, dots

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def populations(result: Findings, ax: Axes, **style: Any) -> None:
    table = result._fresh("populations")
    wanted = table["target"] if "target" in table else table["attractiveness"] * table["population"].sum()
    dots(ax, wanted, table["population"], style)
    against(ax, "Intended population", "Population")


KINDS: dict[str, Plot] = {"populations": populations}
