"""Draws longitudes and latitudes in the report's projection.

The projection is put between the data and the screen, and is not applied to the shapes. The axes therefore go on taking
degrees, for their limits and for any layer that the caller adds. Unlike its siblings, this module imports matplotlib.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import pyproj
from matplotlib.axes import Axes
from matplotlib.transforms import BboxTransformFrom, Transform, TransformedBbox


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
    """The box round the projected limits of the axes. Their corners would not do, since the sides bulge."""

    pass_through = True

    def __init__(self, ax: Axes, projection: _Projection) -> None:
        super().__init__(ax.viewLim, projection)
        self._ax, self._projection = ax, projection
        self._trimmed: tuple[Any, Any] | None = None

    def get_points(self) -> Any:
        low, high = self._ax.viewLim.get_points()
        grid = np.stack(np.meshgrid(*np.linspace(low, high, 21).T), axis=-1)
        points = np.ma.masked_invalid(self._projection.transform_non_affine(grid))
        box = np.array([points.min(axis=0), points.max(axis=0)])
        if self._trimmed is not None and self._trimmed[0] == self._ax.viewLim.bounds:
            box[:, 0] = self._trimmed[1]
        return box

    def trim_to(self, points: Any) -> None:
        """Leaves out the empty sides beyond these points, for as long as the limits stay as they are."""
        across = self._projection.transform_non_affine(points)[:, 0]
        margin = 0.03 * np.ptp(across)
        if margin > 0:
            self._trimmed = (self._ax.viewLim.bounds, [across.min() - margin, across.max() + margin])


class Projected:
    """Axes that are projected from here on. They must be empty, since earlier marks would stay where they are."""

    def __init__(self, ax: Axes, definition: str, vertices: Any) -> None:
        self._vertices = vertices
        projection = _Projection(pyproj.Proj(definition))
        self._ax, self._view = ax, _View(ax, projection)
        ax.transData = projection + (BboxTransformFrom(self._view) + ax.transAxes)

    def keep_shape(self) -> None:
        """After the limits are final: makes a projected unit as long upward as across."""
        self._view.trim_to(self._vertices)
        limits = self._ax.viewLim
        self._ax.set_aspect(self._view.height / self._view.width * limits.width / limits.height)
