"""The plots of `calibrate`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._tables import ResultTables
from .marks import BLUE, VERMILION, Plot, against, dots

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def populations(result: ResultTables, ax: Axes, **style: Any) -> None:
    table = result._fresh("populations")
    dots(ax, table["target"], table["uncalibrated"], {}, color=VERMILION, fillstyle="none", label="before")
    dots(ax, table["target"], table["population"], style, color=BLUE, label="after")
    against(ax, "Target population", "Expected population")
    ax.legend(frameon=False)


KINDS: dict[str, Plot] = {"populations": populations}
