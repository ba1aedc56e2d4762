"""What the plots share. matplotlib is optional, so no module imports it before it draws."""

from __future__ import annotations

import textwrap
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._tables import ResultTables

Plot = Callable[..., None]
"""A function of the result, the axes, and the caller's keywords."""

# Okabe and Ito's colours, as in the report.
BLUE, VERMILION, GREY, PALE = "#0072b2", "#d55e00", "#777777", "#b5b5b5"
LEGEND = {"wanted": "target", "reached": "achieved"}
SERIES = [BLUE, VERMILION, "#009e73", "#e69f00", "#cc79a7", "#56b4e9"]


def line(ax: Axes, x: Any, y: Any, style: dict[str, Any], **defaults: Any) -> Any:
    """Draws a line in the caller's `style`, and returns its colour."""
    from matplotlib import cbook, lines

    (drawn,) = ax.plot(np.asarray(x), np.asarray(y), **(defaults | cbook.normalize_kwargs(style, lines.Line2D)))
    return drawn.get_color()


def dots(ax: Axes, x: Any, y: Any, style: dict[str, Any], **defaults: Any) -> None:
    # Very many dots would make a PDF slow to open.
    looks = {"linestyle": "", "marker": "o", "markersize": 4 if len(x) < 300 else 2, "rasterized": len(x) > 20_000}
    line(ax, x, y, style, **(looks | defaults))


def band(ax: Axes, table: pd.DataFrame, x: str, y: str, style: dict[str, Any], **defaults: Any) -> None:
    """The column `y` as a line, over a band from `y_low` to `y_high`."""
    colour = line(ax, table[x], table[y], style, **defaults)
    ax.fill_between(table[x], table[f"{y}_low"], table[f"{y}_high"], color=colour, alpha=0.2, linewidth=0)


def legend_above(ax: Axes, **options: Any) -> None:
    """Where it hides no mark."""
    ax.legend(
        loc="lower left",
        bbox_to_anchor=(0, 1),
        borderaxespad=0,
        frameon=False,
        **({"ncols": 3, "fontsize": 9} | options),
    )


def write_caption(ax: Axes, words: str) -> None:
    """Small print below the axes and their title, in lines about as wide as they are."""
    size, width = 7, 72 * ax.get_position(original=True).width * ax.figure.bbox.width / ax.figure.dpi
    lines = textwrap.fill(words, max(30, int(width / (0.52 * size))))
    below = ("axes fraction", ax.xaxis.label) if ax.axison else "axes fraction"
    ax.annotate(
        lines, (0, 0), (0, -6), xycoords=below, textcoords="offset points", va="top", size=size, color="#555555"
    )


def against(ax: Axes, x_title: str, y_title: str) -> None:
    """After the dots are drawn: one scale on both axes, with the line of equality."""
    high = max(ax.dataLim.x1, ax.dataLim.y1, 1.0)
    if high > 30:
        ax.set_xscale("symlog", linthresh=1)
        ax.set_yscale("symlog", linthresh=1)
    low = max(min(ax.dataLim.x0, ax.dataLim.y0, high), 0.0)
    ax.plot([low, high], [low, high], color=GREY, linestyle="--", linewidth=1, zorder=1)
    ax.set(xlabel=x_title, ylabel=y_title)


def bars_by_distance(result: ResultTables, ax: Axes, table: str, columns: list[str], style: dict[str, Any]) -> None:
    """Some columns of a table by distance, side by side. The first is the grey one that the others are held against."""
    shares, width = result._fresh(table), 0.8 / len(columns)
    classes = np.arange(len(shares))
    for slot, column in enumerate(columns):
        looks = {"color": PALE} if slot == 0 else {"color": SERIES[(slot - 1) % len(SERIES)]} | style
        ax.bar(
            classes - 0.4 + (slot + 0.5) * width,
            100 * shares[column],
            width,
            **({"label": LEGEND.get(column, column)} | looks),
        )
    ax.set_xticks(
        classes,
        ["same place", *[f"{bound:,.4g}" if bound < 1000 else f"{bound:,.0f}" for bound in shares["distance_to"][1:]]],
        rotation=45,
        ha="right",
    )
    unit = result.summary.get("settling_distance_unit", result.distance_unit)
    ax.set(xlabel=f"Distance, up to ({unit})", ylabel="Share of ties (%)")
    legend_above(ax)
