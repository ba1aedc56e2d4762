"""A result on its map, for GeoPandas."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._errors import UsageError
from ._findings import Findings

if TYPE_CHECKING:
    import geopandas


def to_geodataframe(result: Findings) -> geopandas.GeoDataFrame:
    import geopandas
    import shapely

    found, names = result._outcome.geometry(), result._outcome.place_names()
    if found is None:
        raise UsageError("this result holds no shapes or coordinates; join its table to the map by place")
    points, outlines, geographic = found

    def shape(place: int) -> Any:
        polygons = [shapely.Polygon(rings[0], rings[1:]) for rings in (outlines[place] if outlines else []) if rings]
        if polygons:
            return polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
        return None if points[place] is None else shapely.Point(points[place])

    table = result._by_place().assign(**({} if names is None else {"name": names}))
    # A table of places may have brought other coordinates than the map's own.
    own = result._places.crs
    crs = own if own is not None and own.is_geographic == geographic else "EPSG:4326" if geographic else None
    return geopandas.GeoDataFrame(table, geometry=[shape(place) for place in range(len(points))], crs=crs)
