"""What the plots share. matplotlib is optional, so no module imports it before it draws."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Plot = Callable[..., None]
"""A function of the result, the axes, and the caller's keywords."""

# Okabe and Ito's colours, as in the report.
BLUE, VERMILION, GREEN, GREY = "#0072b2", "#d55e00", "#009e73", "#777777"


def require(module: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(f'this plot needs {module.partition(".")[0]}: pip install "netplace[plot]"') from error


def line(ax: Axes, x: Any, y: Any, style: dict[str, Any], **defaults: Any) -> Any:
    """Draws a line in the caller's `style`, and returns its colour."""
    from matplotlib import cbook, lines

    return ax.plot(np.asarray(x), np.asarray(y), **(defaults | cbook.normalize_kwargs(style, lines.Line2D)))[
        0
    ].get_color()


def dots(ax: Axes, x: Any, y: Any, style: dict[str, Any], **defaults: Any) -> None:
    # Very many dots would make a PDF slow to open.
    looks = {"linestyle": "", "marker": "o", "markersize": 4 if len(x) < 300 else 2, "rasterized": len(x) > 20_000}
    line(ax, x, y, style, **(looks | defaults))


def band(ax: Axes, table: pd.DataFrame, x: str, y: str, style: dict[str, Any], **defaults: Any) -> None:
    """The column `y` as a line, over a band from `y_low` to `y_high`."""
    colour = line(ax, table[x], table[y], style, **defaults)
    ax.fill_between(table[x], table[f"{y}_low"], table[f"{y}_high"], color=colour, alpha=0.2, linewidth=0)


def against(ax: Axes, x_title: str, y_title: str) -> None:
    """After the dots are drawn: one scale on both axes, with the line of equality."""
    high = max(ax.dataLim.x1, ax.dataLim.y1, 1.0)
    if high > 30:
        ax.set_xscale("symlog", linthresh=1)
        ax.set_yscale("symlog", linthresh=1)
    low = max(min(ax.dataLim.x0, ax.dataLim.y0, high), 0.0)
    ax.plot([low, high], [low, high], color=GREY, linestyle="--", linewidth=1, zorder=1)
    ax.set(xlabel=x_title, ylabel=y_title)
