"""The plots of `reproduce`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._tables import ResultTables
from .marks import Plot, dots, line

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _beside_theory(name: str, x: str, **axes: str) -> Plot:
    def plot(result: ResultTables, ax: Axes, **style: Any) -> None:
        for q, rows in result._fresh(name).groupby("q"):
            dots(ax, rows[x], rows["simulated"], style, fillstyle="none", label=f"q = {q:g}")
            dots(ax, rows[x], rows["network"], {}, color="black", markersize=1, zorder=3)
        line(ax, [], [], {}, color="black", linestyle="", marker=".", label="network theory")
        ax.set(**axes)
        ax.legend(frameon=False)

    return plot


KINDS: dict[str, Plot] = {
    "populations": _beside_theory("populations", "attractiveness", xlabel="Attractiveness, f", ylabel="Population"),
    "ties": _beside_theory(
        "ties",
        "attractiveness_product",
        xlabel="Product of the two places' f",
        ylabel="Ties",
        xscale="log",
        yscale="log",
    ),
}
