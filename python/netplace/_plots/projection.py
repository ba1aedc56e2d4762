"""Draws longitudes and latitudes in the report's projection.

The projection is put between the data and the screen, and is not applied to the shapes. The axes therefore go on taking
degrees, for their limits and for any layer that the caller adds. Unlike its siblings, this module imports matplotlib.
"""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import pyproj
from matplotlib.axes import Axes
from matplotlib.transforms import BboxTransformFrom, Transform, TransformedBbox

MARGIN = 0.02
"""As a share of the longer side of the map."""


class _Projection(Transform):
    input_dims = output_dims = 2

    def __init__(self, proj: pyproj.Proj, is_inverse: bool = False) -> None:
        super().__init__()
        self._proj, self._is_inverse = proj, is_inverse

    def transform_non_affine(self, values: Any) -> Any:
        x, y = np.array(values, dtype=float).reshape(-1, 2).T
        # The margins of a map of the world lie beyond the poles.
        y = y if self._is_inverse else y.clip(-90, 90)
        return np.column_stack(self._proj(x, y, inverse=self._is_inverse))

    def inverted(self) -> Transform:
        return _Projection(self._proj, not self._is_inverse)


class _View(TransformedBbox):
    """The part of the projected plane that the axes show. It has their shape, so the map is never stretched."""

    pass_through = True

    def __init__(self, ax: Axes, projection: _Projection, whole_map: Any) -> None:
        super().__init__(ax.viewLim, projection)
        self.set_children(ax.bbox)
        self._ax, self._projection = ax, projection
        self._whole_map, self._first_limits = whole_map, ax.viewLim.bounds

    def get_points(self) -> Any:
        box = self._whole_map if self._ax.viewLim.bounds == self._first_limits else self._round_the_limits()
        pixels = np.maximum(self._ax.bbox.size, 1)
        half = pixels * ((box[1] - box[0]) / pixels).max() / 2
        return np.array([box.mean(axis=0) - half, box.mean(axis=0) + half])

    def _round_the_limits(self) -> Any:
        """Their corners would not do, since the sides bulge."""
        low, high = self._ax.viewLim.get_points()
        grid = np.stack(np.meshgrid(*np.linspace(low, high, 21).T), axis=-1)
        return _box(self._projection.transform_non_affine(grid), 0)


def _box(points: Any, margin: float) -> Any:
    finite = points[np.isfinite(points).all(axis=1)]
    room = margin * np.ptp(finite, axis=0).max() + 1e-9
    return np.array([finite.min(axis=0) - room, finite.max(axis=0) + room])


def project(ax: Axes, definition: str, vertices: Any, room_below: float) -> float:
    """Projects empty axes, and fixes their limits round `vertices`, with that share of the height free below them.

    Returns the aspect that leaves the axes no empty sides. Drawing with GeoPandas sets another.
    """
    projection = _Projection(pyproj.Proj(definition))
    whole_map = _box(projection.transform_non_affine(vertices), MARGIN)
    whole_map[0, 1] -= room_below * np.ptp(whole_map[:, 1])
    limits = _box(vertices, MARGIN)
    ax.set(xlim=limits[:, 0], ylim=limits[:, 1])

    vars(ax)["clear"] = partial(_clear, ax, ax.transData)
    ax.transData = projection + (BboxTransformFrom(_View(ax, projection, whole_map)) + ax.transAxes)
    width, height = np.ptp(whole_map, axis=0) / np.ptp(limits, axis=0)
    return float(height / width)


def _clear(ax: Axes, unprojected: Transform) -> None:
    """matplotlib would keep the projection for whatever is drawn next."""
    ax.transData = unprojected
    del vars(ax)["clear"]
    ax.clear()
