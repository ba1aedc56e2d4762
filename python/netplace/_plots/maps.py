"""Maps, through GeoPandas. The axes are in the map's own coordinates, so that further layers can go on top."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._optional import require
from .._shapes import area_of, shapes_of
from .._tables import ResultTables
from .marks import VERMILION, legend_above

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INSET_HEIGHT = 0.2
"""As a share of the axes."""


def places(
    result: ResultTables,
    ax: Axes,
    values: Any,
    title: str,
    style: dict[str, Any],
    cmap: str = "YlGnBu",
    groups: Sequence[tuple[Any, dict[str, Any]]] = (),
) -> list[tuple[Axes, Any]]:
    """Colours each place by its value. With `insets=False` in the `style`, far parts stay where they are,
    and with `projected=False`, degrees are drawn as a plane.

    Each of `groups` is a mask of places and their own looks, in which a `color` replaces that of the value. Returns the
    axes and the shapes of the main picture and of each inset.
    """
    geopandas, colors = require("geopandas"), require("matplotlib.colors")
    frame = geopandas.GeoDataFrame({"value": np.asarray(values, dtype=float)}, geometry=shapes_of(result))
    style, known = dict(style), frame["value"].dropna()
    parts = result._outcome.map_parts() if style.pop("insets", True) else [list(range(len(frame)))]
    has_legend = style.pop("legend", True)
    low, high = style.pop("vmin", known.min() if len(known) else 0), style.pop("vmax", known.max() if len(known) else 1)
    is_skewed = not groups and low >= 0 and high > 10 and known.median() < high / 15
    scale = colors.SymLogNorm(1, vmin=low, vmax=high) if is_skewed else colors.Normalize(low, high)
    looks = {"cmap": cmap, "norm": scale, "edgecolor": "#888888", "linewidth": min(0.5, 6 / len(frame) ** 0.5)} | style

    pictures, aspects = [], {}
    is_projected = looks.pop("projected", True)
    for at, part in enumerate(parts):
        inset = ax if at == 0 else ax.inset_axes((0.17 * (at - 1), 0, 0.16, INSET_HEIGHT))
        shown = frame.iloc[part] if at == 0 else _in_one_piece(frame.iloc[part])
        definition = result._outcome.projection(part)
        if is_projected and definition and inset.name == "rectilinear" and not inset.has_data():
            from .projection import project

            room_below = INSET_HEIGHT if at == 0 and len(parts) > 1 else 0
            aspects[inset] = project(inset, definition, shown.get_coordinates().to_numpy(), room_below)
        for mask, own in groups or [(np.full(len(frame), True), {})]:
            _fill(inset, shown[mask[part]], looks | own)
        inset.set_axis_off()
        pictures.append((inset, shown.geometry))
    if len(parts) > 1 and ax not in aspects:
        bottom, top = ax.get_ylim()
        ax.set_ylim(bottom - INSET_HEIGHT * (top - bottom), top)
    _dropped(result, ax, frame.crs)
    for projected, aspect in aspects.items():
        # Ticks would be spaced evenly in degrees, and so stand at the wrong places.
        projected.set(aspect=aspect, xticks=[], yticks=[], xlabel="", ylabel="")
    if has_legend:
        mappable = require("matplotlib.cm").ScalarMappable(looks["norm"], looks["cmap"])
        ax.figure.colorbar(mappable, ax=ax, shrink=0.6, label=title)
    return pictures


def _fill(ax: Axes, frame: Any, looks: dict[str, Any]) -> None:
    if frame.empty:
        return
    if "color" in looks:
        frame.plot(ax=ax, **{name: look for name, look in looks.items() if name not in ("cmap", "norm")})
    else:
        gaps = {"missing_kwds": {"color": "#dddddd"}} if frame["value"].isna().any() else {}
        frame.plot("value", ax=ax, **(gaps | looks))


def _in_one_piece(frame: Any) -> Any:
    """Moves what lies across the antimeridian next to the rest."""
    west, _, east, _ = frame.total_bounds
    if frame.crs is None or not frame.crs.is_geographic or east - west < 180:
        return frame
    moved = require("shapely").transform(frame.geometry.to_numpy(), lambda points: points - [360, 0] * (points > 0))
    return frame.set_geometry(moved, crs=frame.crs)


def _dropped(result: ResultTables, ax: Axes, crs: Any) -> None:
    areas = [area for area in map(area_of, result._outcome.dropped_outlines()) if area is not None]
    if areas:
        limits, aspect = ax.axis(), ax.get_aspect()
        require("geopandas").GeoSeries(areas, crs=crs).plot(
            ax=ax, color="#f1f1f1", edgecolor="#999999", linewidth=0.3, linestyle=":", zorder=0
        )
        ax.axis(limits)
        ax.set_aspect(aspect)


def _main_points(result: ResultTables) -> dict[int, Any]:
    found = result._outcome.geometry()
    return {} if found is None else {place: found[0][place] for place in result._outcome.map_parts()[0]}


def ties(result: ResultTables, ax: Axes, pairs: Sequence[tuple[Sequence[int], float]], has_key: bool) -> None:
    """Lines between the places of the main picture, wider for more, and their key."""
    points = _main_points(result)
    drawn = [(pair, size) for pair, size in pairs if pair[0] in points and pair[1] in points]
    most = max((size for _, size in drawn), default=1)
    segments = [[points[end] for end in pair] for pair, _ in drawn]
    widths = [_width(size / most) for _, size in drawn]
    lines = require("matplotlib.collections").LineCollection(
        segments, linewidths=widths, colors=VERMILION, capstyle="round"
    )
    ax.add_collection(lines, autolim=False)
    if drawn and has_key:
        line = require("matplotlib.lines").Line2D
        samples = [size for size in round_samples(most) if size >= min(1, most / 10)]
        key = [line([], [], color=VERMILION, linewidth=_width(size / most), label=f"{size:,.10g}") for size in samples]
        legend_above(ax, handles=key, title="Ties beyond random mixing", alignment="left", title_fontsize=9)


def _width(share: float) -> float:
    return float(0.4 + 2 * share**0.7)


def round_samples(largest: float) -> list[float]:
    """Three round sizes for a key, the first just under `largest`."""
    power = 10 ** np.floor(np.log10(largest))
    most = max(digit * power for digit in (1, 2, 5) if digit == 1 or digit * power <= largest)
    return [round(size) if size > 1 else size for size in (most, most / 5, most / 20)]


def rings(result: ResultTables, ax: Axes, marked: Sequence[int]) -> None:
    points = _main_points(result)
    for place in filter(points.__contains__, marked):
        ax.plot(*points[place], "o", markersize=9, markerfacecolor="none", markeredgecolor="black", markeredgewidth=2)
