"""The plots of `reproduce`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._tables import ResultTables
from .marks import Plot, dots, line

if TYPE_CHECKING:
    from matplotlib.axes import Axes

THEORY = {"color": "#dddddd", "markersize": 6, "zorder": 1}


def _beside_theory(name: str, x: str, **axes: str) -> Plot:
    def plot(result: ResultTables, ax: Axes, **style: Any) -> None:
        for q, rows in result._fresh(name).groupby("q"):
            # Each simulated dot should lie on a pale disc of the theory.
            dots(ax, rows[x], rows["simulated"], style, markersize=3 if len(rows) < 300 else 1.5, label=f"q = {q:g}")
            dots(ax, rows[x], rows["network"], THEORY)
        line(ax, [], [], THEORY, linestyle="", marker="o", label="network theory")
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
