"""The plots of `reproduce`."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from .._tables import ResultTables
from .marks import SERIES, Plot, dots, legend_above

if TYPE_CHECKING:
    from matplotlib.axes import Axes

THEORY = {"color": "#dddddd", "markersize": 6, "zorder": 1}
DOTS_IN_A_LAYER = 60


def _beside_theory(name: str, x: str, **axes: str) -> Plot:
    def plot(result: ResultTables, ax: Axes, **style: Any) -> None:
        table = result._fresh(name)
        by_q = list(table.groupby("q"))
        # The clouds overlap, so they are drawn by turns, in thin layers: otherwise the last would hide the others.
        layers = math.ceil(len(by_q[0][1]) / DOTS_IN_A_LAYER)
        for layer in range(layers):
            for colour, (q, rows) in zip(SERIES, by_q, strict=False):
                some, label = rows.iloc[layer::layers], f"q = {q:g}" if layer == 0 else None
                size = 3 if layers == 1 else 1.5
                dots(ax, some[x], some["simulated"], style, markersize=size, color=colour, label=label)
        # Each simulated dot should lie on a pale disc of the theory.
        dots(ax, table[x], table["network"], THEORY, label="network theory")
        ax.set(**axes)
        legend_above(ax, ncols=4, handletextpad=0, columnspacing=1)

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
