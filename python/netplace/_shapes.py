"""A result on its map, for GeoPandas."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import pandas as pd

from ._errors import UsageError
from ._tables import ResultTables, frame_of

if TYPE_CHECKING:
    import geopandas


def area_of(outline: list[list[Any]]) -> Any:
    """A shapely polygon or multipolygon, or None for an empty outline."""
    import shapely

    polygons = [shapely.Polygon(rings[0], rings[1:]) for rings in outline if rings]
    return None if not polygons else polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)


def shapes_of(result: ResultTables) -> geopandas.GeoSeries:
    """Each place's polygons, or else its point."""
    import geopandas
    import shapely

    found = result._outcome.geometry()
    if found is None:
        raise UsageError("this result holds no shapes or coordinates; join its table to the map by place")
    points, outlines, geographic = found
    shapes = []
    for place, point in enumerate(points):
        area = area_of(outlines[place]) if outlines else None
        shapes.append(shapely.Point(point) if area is None and point is not None else area)
    own = geopandas.GeoSeries(shapes, crs=result._places.crs or result._outcome.crs())
    # A table of places may have brought other coordinates than the map's own.
    if own.crs is not None and own.crs.is_geographic == geographic:
        return own
    return geopandas.GeoSeries(shapes, crs="EPSG:4326" if geographic else None)


def to_geodataframe(result: ResultTables) -> geopandas.GeoDataFrame:
    import geopandas

    shapes, table, names = shapes_of(result), result._by_place(), result._outcome.place_names()
    if names is not None:
        table["name"] = names
    own = frame_of(result._outcome.place_columns()).drop(columns=["row", "row number", "[fid]"], errors="ignore")
    own = own.drop(columns=[name for name in ("name", "place", "geometry") if name in own])
    own = own.rename(columns={name: f"own_{name}" for name in own if name in table})
    return geopandas.GeoDataFrame(pd.concat([table, own], axis=1), geometry=shapes)
