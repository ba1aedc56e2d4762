"""Less common forms that the specifications of the formats allow, and maps that are projected."""

import csv
import json
import sqlite3
import zipfile
from contextlib import closing

import geopandas
import netplace
import networkx as nx
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely

# Of nine squares, by sides and corners.
BORDERS = 20


def borders(path, **options):
    return len(netplace.Places(path, **options).borders)


def test_distances_in_web_mercator_are_measured_on_the_ground():
    towns = geopandas.GeoDataFrame(geometry=geopandas.points_from_xy([10, 11, 10.3, 12], [60, 60, 61, 62]), crs=4326)
    in_degrees, projected = (netplace.sweep("ring:n=400", b, q=[1], seed=1).sweep for b in [towns, towns.to_crs(3857)])
    assert projected.mean_distance[0] == pytest.approx(1000 * in_degrees.mean_km[0])


@pytest.mark.parametrize("crs", ["EPSG:27700", "ESRI:102003"])
def test_gdal_reads_the_projection_of_an_exported_map(crs, squares, tmp_path):
    squares.set_crs(crs, allow_override=True).to_file(tmp_path / "map.shp")
    netplace.embed("ring:n=90", tmp_path / "map.shp", q=1, out=tmp_path / "run", export="geojson")
    exported = tmp_path / "run" / "places.geojson"
    assert geopandas.read_file(exported).crs.equals(pyproj.CRS(crs), ignore_axis_order=True)
    assert borders(exported) == BORDERS


def test_a_header_is_quoted_and_protected(command, tmp_path):
    pd.DataFrame({"id": [0, 1], "a, b": 1, "=1+1": 2}).to_csv("people.csv", index=False)
    (tmp_path / "a.csv").write_text("0,1\n")
    command("embed a.csv ring:n=3 -q 1 --nodes people.csv --export people --out run --no-report")
    with open(tmp_path / "run" / "people.csv") as file:
        assert next(csv.reader(file))[-2:] == ["a, b", "'=1+1"]


def test_a_geopackage_may_have_ids_in_fid_and_views(squares, tmp_path):
    path = tmp_path / "map.gpkg"
    squares[["geometry"]].assign(fid=range(11, 20)).to_file(path, layer="towns")
    assert netplace.Places(path).attractiveness.index.tolist() == list(range(11, 20))
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("CREATE VIEW few AS SELECT * FROM towns LIMIT 2")
        database.execute("INSERT INTO gpkg_geometry_columns VALUES ('few', 'geom', 'POLYGON', 4326, 0, 0)")
        assert borders(path) == BORDERS
        with pytest.raises(netplace.InputError, match="as a view"):
            borders(path, b_sheet="few")
        database.execute("PRAGMA journal_mode = WAL")
        database.execute("DELETE FROM towns WHERE fid = 11")
        with pytest.raises(netplace.InputError, match="write-ahead log"):
            borders(path)


def test_shapes_outrank_columns_that_are_named_like_ends(squares, tmp_path):
    dated = squares.assign(valid_from="2001-01-01", valid_to="2020-12-31")
    dated.to_parquet(tmp_path / "map.parquet")
    dated.to_csv(tmp_path / "map.csv", index=False)
    assert [borders(b) for b in [dated, tmp_path / "map.parquet", tmp_path / "map.csv"]] == [BORDERS] * 3


@pytest.mark.parametrize("tag", ["POLYGON Z ", "POLYGONZ", "POLYGON "])
def test_heights_are_passed_over_however_they_are_marked(tag, squares, tmp_path):
    text = shapely.to_wkt(shapely.force_3d(squares.geometry.to_numpy(), 5))
    table = pd.DataFrame({"id": squares.code, "wkt": [cell.replace("POLYGON Z ", tag) for cell in text]})
    table.to_csv(tmp_path / "map.csv", index=False)
    assert borders(tmp_path / "map.csv") == BORDERS


def test_a_kmz_has_its_placemarks_under_any_name(tmp_path):
    mark = '<Placemark id="{}"><Point><coordinates>{},{}</coordinates></Point></Placemark>'
    marks = "".join(mark.format(*place) for place in [("c", 0, 0), ("a", 1, 0), ("b", 0, 1)])
    with zipfile.ZipFile(tmp_path / "map.kmz", "w") as archive:
        archive.writestr("doc.kml", "<kml><NetworkLink/></kml>")
        archive.writestr("layers/towns.kml", f"<kml><Document>{marks}</Document></kml>")
    assert netplace.Places(tmp_path / "map.kmz").attractiveness.index.tolist() == list("abc")


def test_a_zip_may_hold_what_a_file_manager_left(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("ties.csv", "1,2\n2,3\n")
        archive.writestr(".DS_Store", np.zeros(9).tobytes())
    assert len(netplace.Network(tmp_path / "a.zip").ties) == 2


def test_labels_may_be_in_entities_or_a_code_page_of_dos(tmp_path):
    (tmp_path / "a.gml").write_text(
        'graph [ node [ id 1 label "Z&uuml;rich" ] node [ id 2 label "A & B" ] edge [ source 1 target 2 ] ]'
    )
    (tmp_path / "a.csv").write_text("from,to\nZürich,A & B\n", encoding="cp850")
    for network in [netplace.Network(tmp_path / "a.gml"), netplace.Network(tmp_path / "a.csv", a_encoding="cp850")]:
        assert nx.utils.edges_equal(network.to_networkx().edges, [("Zürich", "A & B")])


def test_properties_past_the_limit_are_not_lost_in_silence(squares, tmp_path):
    collection = json.loads(squares.to_json())
    collection["features"][0]["properties"] |= {f"x{at}": at for at in range(2100)}
    (tmp_path / "map.geojson").write_text(json.dumps(collection))
    with pytest.warns(netplace.NetplaceWarning, match="over 2,000 properties"):
        netplace.Places(tmp_path / "map.geojson")


@pytest.mark.filterwarnings("ignore:Geometry is in a geographic CRS")
def test_polygons_outrank_the_names_of_ends_and_their_own_centroids(squares, tmp_path):
    squares = squares.assign(source=["OS", "IGN", "OS"] * 3, target=range(9))
    squares.insert(0, "centroid", squares.centroid)
    squares.to_parquet(tmp_path / "map.parquet")
    squares.to_wkt().to_csv(tmp_path / "map.csv", index=False)
    assert borders(tmp_path / "map.parquet") == borders(tmp_path / "map.csv") == BORDERS


def test_an_unknown_mercator_is_warned_of(squares):
    with pytest.warns(netplace.NetplaceWarning, match="distances are stretched"):
        netplace.Places(squares.to_crs("+proj=merc +lat_ts=40 +datum=WGS84"))
    netplace.Places(squares.to_crs("EPSG:32631"), strict=True)


def test_postgis_gives_its_projection_in_binary(tmp_path):
    towns = geopandas.GeoSeries.from_xy([10, 11, 10.3, 12], [60, 60, 61, 62], crs=4326).to_crs(3857)
    cells = shapely.to_wkb(shapely.set_srid(towns.to_numpy(), 3857), hex=True, include_srid=True)
    pd.DataFrame({"id": range(4), "geom": cells}).to_csv(tmp_path / "map.csv", index=False)
    maps = [tmp_path / "map.csv", towns.to_frame("geometry")]
    in_file, in_frame = (netplace.sweep("ring:n=400", b, q=[1], seed=1).sweep.mean_distance[0] for b in maps)
    assert in_file == pytest.approx(in_frame)
