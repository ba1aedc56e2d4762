"""The plots of `sweep`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._errors import UsageError
from .._tables import ResultTables
from .marks import VERMILION, Plot, band, dots, line, write_caption

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _curve(column: str, title: str) -> Plot:
    def plot(result: ResultTables, ax: Axes, **style: Any) -> None:
        table = result._fresh("sweep").sort_values("q")
        name = "mean_km" if column == "mean_distance" and "mean_km" in table else column
        if name not in table:
            raise UsageError('the map has no coordinates; "mean_hops" measures ties in borders crossed')
        band(ax, table, "q", name, style, marker="o", markersize=4)
        ax.set(xlabel="q", ylabel=f"{title} (km)" if name == "mean_km" else title)

    return plot


def misplaced_share(result: ResultTables, ax: Axes, *, caption: bool = True, **style: Any) -> None:
    _curve("misplaced_share", "Share of people in the wrong place")(result, ax, **({"label": "single runs"} | style))
    table = result._fresh("sweep").sort_values("q")
    line(ax, table["q"], table["misplaced_share_theory"], {}, color="black", label="theory of mean populations")
    if "misplaced_share_of_mean" in table:
        rings = {"color": VERMILION, "fillstyle": "none", "markersize": 6, "label": "mean populations of the runs"}
        dots(ax, table["q"], table["misplaced_share_of_mean"], rings)
    ax.legend(frameon=False, fontsize="small")
    if caption:
        write_caption(
            ax,
            "A star (a person and the friends placed with them) moves as a block, so a single run strays by chance. "
            "Chance cancels in the mean populations of many runs, and the theory predicts only those.",
        )


KINDS: dict[str, Plot] = {
    "within_share": _curve("within_share", "Share of ties inside one place"),
    "mean_hops": _curve("mean_hops", "Mean borders crossed by a tie"),
    "mean_distance": _curve("mean_distance", "Mean length of a tie"),
    "misplaced_share": misplaced_share,
}
