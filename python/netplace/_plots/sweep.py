"""The plots of `sweep`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._errors import UsageError
from .._findings import Findings
from .marks import Plot, band

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _curve(column: str, title: str) -> Plot:
    def plot(result: Findings, ax: Axes, **style: Any) -> None:
        table = result._fresh("sweep").sort_values("q")
        name = "mean_km" if column == "mean_distance" and "mean_km" in table else column
        if name not in table:
            raise UsageError('the map has no coordinates; "mean_hops" measures ties in borders crossed')
        band(ax, table, "q", name, style, marker="o", markersize=4)
        ax.set(xlabel="q", ylabel=f"{title} (km)" if name == "mean_km" else title)

    return plot


KINDS: dict[str, Plot] = {
    "within_share": _curve("within_share", "Share of ties inside one place"),
    "mean_hops": _curve("mean_hops", "Mean borders crossed by a tie"),
    "mean_distance": _curve("mean_distance", "Mean length of a tie"),
    "misplaced_share": _curve("misplaced_share", "Share of people in the wrong place"),
}
