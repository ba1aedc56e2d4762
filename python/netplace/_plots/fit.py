"""The plots of `fit`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._tables import ResultTables
from .marks import Plot, against, bars_by_distance, dots, line

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def laws(result: ResultTables, ax: Axes, **style: Any) -> None:
    bars_by_distance(result, ax, "profile", ["observed", *result._fresh("laws")["name"]], style)


def likelihood(result: ResultTables, ax: Axes, **style: Any) -> None:
    table = result._fresh("likelihood")
    below = table["log_likelihood"] - table["log_likelihood"].max()
    # Farther out the curve plunges, and would flatten its top.
    is_shown = below >= min(-25, below.nlargest(5).min())
    colour = line(ax, table["q"][is_shown], below[is_shown], style)
    ax.axvspan(result.q_low, result.q_high, color=colour, alpha=0.2, linewidth=0, label="95% interval")
    ax.set(xlabel="q", ylabel="Scaled log-likelihood, less its maximum")
    ax.legend(frameon=False)


def fitted(result: ResultTables, ax: Axes, **style: Any) -> None:
    table = result._fresh("fitted")
    dots(ax, table["fitted"], table["observed"], style)
    against(ax, "Fitted ties", "Observed ties")


KINDS: dict[str, Plot] = {"likelihood": likelihood, "fitted": fitted, "laws": laws}
