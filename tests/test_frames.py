"""What the index and the columns of a table are taken to mean."""

import geopandas
import igraph
import libpysal
import netplace
import networkx as nx
import numpy as np
import pandas as pd
import polars
import pyarrow
import pytest
import shapely
from pandas.testing import assert_frame_equal

EDGES = pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, 4], "weight": [7, 8, 9]})
PATH = EDGES[["source", "target"]]


def boxes(**columns):
    return geopandas.GeoDataFrame(columns, geometry=[shapely.box(x, 0, x + 1, 1) for x in range(4)])


def points(**columns):
    return pd.DataFrame({"x": [0, 1, 0, 1.1], "y": [0, 0, 1, 1.2], **columns})


def test_the_index_may_hold_the_ends_of_ties(tmp_path):
    for table in [EDGES.set_index("source"), EDGES.assign(day=5).set_index(["source", "target"])]:
        table.to_parquet(tmp_path / "a.parquet")
        for a in [table, tmp_path / "a.parquet"]:
            assert_frame_equal(netplace.Network(a).ties, PATH)
        assert_frame_equal(netplace.Places(table).borders, PATH)
    assert_frame_equal(netplace.Places(PATH.set_axis(list("abc"))).borders, PATH)
    assert_frame_equal(netplace.Network(PATH.set_axis(["a", "b"], axis=1).rename_axis("edge")).ties, PATH)


def test_parquet_keeps_the_index_of_a_matrix_and_of_places(tmp_path):
    for graph in [nx.path_graph("abcd"), nx.path_graph([5, 1, 7, 2])]:
        nx.to_pandas_adjacency(graph).to_parquet(tmp_path / "a.parquet")
        assert nx.utils.edges_equal(netplace.Network(tmp_path / "a.parquet").to_networkx().edges, graph.edges)
    pd.DataFrame({"population": [4, 3, 2, 1]}, pd.RangeIndex(1, 5, name="id")).to_parquet(tmp_path / "places.parquet")
    assert netplace.Places(PATH, places=tmp_path / "places.parquet").attractiveness[1] == 0.4


def test_a_matrix_may_have_its_labels_on_top_alone():
    matrix = pd.DataFrame(nx.to_numpy_array(nx.path_graph(4)), columns=[1, 2, 3, 4]).add_prefix("p")
    assert_frame_equal(netplace.Network(matrix).ties, "p" + PATH.astype(str), check_dtype=False)


def test_labels_come_back_from_the_column_that_gave_them():
    b = boxes(fips=list("1234"), twin=[1, 2, 3, 4], name=list("abcd"))
    assert netplace.Places(b).attractiveness.index.tolist() == list("1234")
    assert netplace.Places(b.set_index("name", drop=False)).attractiveness.index.tolist() == list("abcd")
    assert netplace.Places(boxes(size=[9, 8, 7, 6]), attractiveness="size").attractiveness.index.tolist() == [
        0,
        1,
        2,
        3,
    ]
    assert netplace.Places(points()).attractiveness.index.tolist() == [0, 1, 2, 3]
    assert netplace.Network(PATH.astype({"source": float})).ties.dtypes.tolist() == [np.int64] * 2


@pytest.mark.parametrize("table", [boxes, points])
def test_a_series_goes_by_rows_or_by_ids_and_never_by_a_guess(table):
    b, sizes = table(id=[1, 0, 3, 2], people=[10, 20, 30, 40]), pd.Series([1, 2, 3, 4])
    assert netplace.Places(b, attractiveness=b.people).attractiveness.tolist() == [0.2, 0.1, 0.4, 0.3]
    assert netplace.Places(b, attractiveness=sizes.to_dict()).attractiveness.tolist() == [0.1, 0.2, 0.3, 0.4]
    with pytest.raises(netplace.UsageError, match="fits both"):
        netplace.Places(b, attractiveness=sizes)


@pytest.mark.parametrize(
    ("read", "value", "words"),
    [
        (netplace.Network, pd.crosstab(list("abcd"), list("bcde")), "like a matrix"),
        (netplace.Network, boxes(id=list("abcd"), size=1), "holds shapes"),
        (netplace.Network, igraph.Graph(3, vertex_attrs={"name": list("aab")}), "comes twice"),
        (netplace.Places, points().to_numpy(), "fractions"),
        (lambda ties: netplace.fit("ring:n=3", ties=ties), {"12": 5}, "pairs of places"),
    ],
)
def test_what_is_not_a_list_of_ties_is_not_read_as_one(read, value, words):
    with pytest.raises(netplace.NetplaceError, match=words):
        read(value)


def test_views_and_columns_of_other_libraries_are_taken():
    graph = nx.path_graph([1, 2, 3, 4])
    assert_frame_equal(netplace.Network(graph.edges).ties, PATH)
    assert len(netplace.Places(libpysal.weights.lat2W(2, 2).to_WSP()).borders) == 4
    ages = pd.Series([30, 40], pd.Index([4, 5], name="id"), name="age")
    for nodes in [polars.Series([5]), pyarrow.chunked_array([[5]]), [1.0, 5.0], ages]:
        assert list(map(repr, netplace.Network(graph, nodes=nodes).to_networkx())) == list("12345")
    b = geopandas.GeoDataFrame(geometry=geopandas.points_from_xy([0, 1, np.nan], [0, 1, np.nan]))
    assert len(netplace.Places(b).borders) == 1


def test_conversions_ignore_what_was_done_to_the_tables(squares):
    graph = nx.cycle_graph(200)
    nx.set_node_attributes(graph, 30, "age")
    result = netplace.embed(graph, squares, q=0.5, seed=1)
    matrix = result.ties_matrix()
    populations = result.populations
    populations["place"] = populations.place.tolist()[::-1]
    assert result.to_geodataframe().place.tolist() == squares.code.tolist()
    assert (result.ties_matrix() != matrix).sum() == 0
    assert result.social_graph(graph).nodes[0].keys() == {"age", "place", "source"}


def test_a_plain_table_with_a_column_of_shapes_is_a_map():
    assert len(netplace.Places(pd.DataFrame(boxes(id=list("abcd"), size=1))).borders) == 3


def test_a_sorted_series_is_not_joined_by_its_row_numbers():
    sizes = pd.DataFrame({"id": [2, 0, 1, 3], "people": [30, 10, 20, 40]}).people.sort_values()
    with pytest.raises(netplace.UsageError, match="fits both"):
        netplace.Places(boxes(id=[1, 0, 3, 2]), attractiveness=sizes)


def test_the_maps_own_columns_come_back_with_its_shapes(squares):
    shapes = netplace.embed("ring:n=90", squares.assign(income=range(9)), q=1, seed=1).to_geodataframe()
    assert shapes.set_index("place").income.to_dict() == dict(zip(squares.code, range(9), strict=True))


def test_projected_coordinates_are_not_passed_off_as_degrees(squares, tmp_path):
    b = squares.to_crs("EPSG:3857")
    result = netplace.embed("ring:n=9", b, q=1, out=tmp_path / "run", export="geojson")
    assert result.to_geodataframe().crs == b.crs
    assert "not degrees" in result.notices[-1]
    table = pd.DataFrame({"code": b.code, "lon": range(9), "lat": 1})
    assert (
        netplace.embed("ring:n=9", b.set_geometry(b.centroid), q=1, places=table).to_geodataframe().crs == "EPSG:4326"
    )


def test_a_table_may_come_as_parquet_parts(tmp_path):
    a, b = "ws:n=500,k=6,p=0.1,seed=1", "ring:n=9"
    homes = netplace.embed(a, b, q=0.5, seed=1).assignment
    for part in range(2):
        homes[part::2].to_parquet(tmp_path / f"{part}.parquet")
    whole, parts = (netplace.fit(b, assignment=table, network=a, seed=1).q for table in (homes, tmp_path))
    assert whole == parts
