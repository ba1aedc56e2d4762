"""The plots of `compare`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._tables import ResultTables
from .marks import Plot, against, bars_by_distance, dots

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def profile(result: ResultTables, ax: Axes, **style: Any) -> None:
    bars_by_distance(result, ax, "profile", ["expected", "observed"], style)


def pairs(result: ResultTables, ax: Axes, **style: Any) -> None:
    table = result._fresh("comparison")
    dots(ax, table["expected"], table["observed"], style)
    against(ax, "Expected ties", "Observed ties")


KINDS: dict[str, Plot] = {"profile": profile, "pairs": pairs}
