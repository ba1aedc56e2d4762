"""A map of an epidemic: faded where it rests on few people or runs, with cases as circles, and with a key."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._optional import require
from .._tables import ResultTables
from . import maps
from .marks import legend_above, write_caption

if TYPE_CHECKING:
    from matplotlib.axes import Axes

UNREACHED = {"color": "#c8c8c8"}
EMPTY = {"color": "white", "edgecolor": "#cfcfcf", "hatch": "//////"}
CIRCLE: dict[str, Any] = {"facecolor": "#1a1a1a1f", "edgecolor": "#1a1a1a", "linewidth": 0.5}
LARGEST_CIRCLE, SMALLEST_CIRCLE, ALL_CIRCLES = 500.0, 1.5, 6000.0
"""Squared diameters in points, which is how matplotlib sizes marks."""
USUAL_START = 0.95
"""A place is ringed if it holds an index case in this share of the runs."""


def draw(result: ResultTables, ax: Axes, layer: dict[str, Any], title: str, cmap: str, style: dict[str, Any]) -> None:
    """Draws one of the report's layers."""
    style = {"vmin": layer["ends"][0], "vmax": layer["ends"][1], "cmap": cmap} | style
    has_caption = style.pop("caption", True)
    values, opacities, is_empty = (np.array(layer[name]) for name in ("values", "opacities", "is_empty"))
    groups: dict[str, tuple[Any, dict[str, Any]]] = {
        "": (~np.isnan(values) & (opacities == 1), {}),
        **{meaning: (opacities == opacity, {"alpha": opacity}) for opacity, meaning in layer["fades"]},
        "Never reached": (np.isnan(values) & ~is_empty, UNREACHED),
        "No residents": (is_empty, EMPTY),
    }
    pictures = maps.places(result, ax, values, title, style, groups=list(groups.values()))
    sample = require("matplotlib").colormaps.get_cmap(style["cmap"])(0.75)
    key = [_swatch(meaning, sample, looks) for meaning, (mask, looks) in groups.items() if meaning and mask.any()]
    if any(layer["cases"]):
        key += _circles(pictures, np.array(layer["cases"]))
    shares = result._fresh("arrivals").get("start_share", ())
    maps.rings(result, ax, [place for place, share in enumerate(shares) if share >= USUAL_START])
    if ax.lines and max(shares, default=0) >= USUAL_START:
        ax.lines[-1].set_label("Index case")
        key.append(ax.lines[-1])
    if key and style.get("legend", True):
        legend_above(ax, handles=key, ncols=4, fontsize=8, labelspacing=1.2, handletextpad=1.2)
    if has_caption:
        write_caption(ax, layer["caption"])


def _swatch(meaning: str, sample: Any, looks: dict[str, Any]) -> Any:
    own = {"facecolor": looks.get("color", sample), "alpha": looks.get("alpha"), "hatch": looks.get("hatch")}
    edge = looks.get("edgecolor", "#888888")
    return require("matplotlib.patches").Patch(label=meaning, edgecolor=edge, linewidth=0.5, **own)


def _circles(pictures: list[tuple[Axes, Any]], cases: Any) -> list[Any]:
    """Draws circles whose areas are in proportion to the cases, and returns those of the key."""
    per_case = min(LARGEST_CIRCLE / cases.max(), ALL_CIRCLES / cases.sum())
    for ax, shapes in pictures:
        drawn = shapes[(per_case * cases[shapes.index] >= SMALLEST_CIRCLE) & ~shapes.isna()]
        points = drawn.representative_point()
        ax.scatter(points.x, points.y, per_case * cases[drawn.index], **CIRCLE)
    samples = [count for count in maps.round_samples(cases.max()) if per_case * count >= SMALLEST_CIRCLE]
    looks = {f"marker{name}": CIRCLE[name] for name in ("facecolor", "edgecolor")} | {"markeredgewidth": 0.5}
    line = require("matplotlib.lines").Line2D
    return [
        line(
            [],
            [],
            linestyle="",
            marker="o",
            markersize=(per_case * count) ** 0.5,
            label=f"Cases: {count:,.10g}",
            **looks,
        )
        for count in samples
    ]
