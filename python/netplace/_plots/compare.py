"""The plots of `compare`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._tables import ResultTables
from .marks import BLUE, PALE, VERMILION, Plot, against, bars_by_distance, dots, legend_above

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIGNIFICANT = {
    1: {"color": VERMILION, "marker": "+", "label": "significantly more ties"},
    -1: {"color": BLUE, "marker": "o", "label": "significantly fewer"},
}


def profile(result: ResultTables, ax: Axes, **style: Any) -> None:
    bars_by_distance(result, ax, "profile", ["observed", "expected"], style)
    table, middles = result._fresh("profile"), [bar.get_center()[0] for bar in ax.containers[-1]]
    ax.vlines(middles, 100 * table["expected_low"], 100 * table["expected_high"], color="black", label="95% of runs")
    legend_above(ax)


def pairs(result: ResultTables, ax: Axes, **style: Any) -> None:
    table = result._fresh("comparison")
    dots(ax, table["expected"], table["observed"], style, color=PALE, label="a pair of places")
    # The first release did not store which pairs are significant.
    for side, looks in SIGNIFICANT.items() if "stands_out" in table else ():
        rows = table[table["stands_out"] == side]
        if len(rows):
            size = 7 if len(table) < 300 else 4
            dots(ax, rows["expected"], rows["observed"], looks, markersize=size, fillstyle="none")
    against(ax, "Expected ties", "Observed ties")
    ax.legend(frameon=False, fontsize="small")


KINDS: dict[str, Plot] = {"profile": profile, "pairs": pairs}
