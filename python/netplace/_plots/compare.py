"""The plots of `compare`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._findings import Findings
from .marks import Plot, against, dots

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def pairs(result: Findings, ax: Axes, **style: Any) -> None:
    table = result._fresh("comparison")
    dots(ax, table["expected"], table["observed"], style)
    against(ax, "Expected ties", "Observed ties")


KINDS: dict[str, Plot] = {"pairs": pairs}
