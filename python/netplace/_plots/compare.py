"""The plots of `compare`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._findings import Findings
from .marks import Plot, against, bars_by_distance, dots

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def profile(result: Findings, ax: Axes, **style: Any) -> None:
    bars_by_distance(result, ax, "profile", ["expected", "observed"], style)


def pairs(result: Findings, ax: Axes, **style: Any) -> None:
    table = result._fresh("comparison")
    dots(ax, table["expected"], table["observed"], style)
    against(ax, "Expected ties", "Observed ties")


KINDS: dict[str, Plot] = {"profile": profile, "pairs": pairs}
