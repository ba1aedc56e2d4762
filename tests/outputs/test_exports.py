"""The exports that are not tables hold the columns of the tables, and nothing that the page does not name."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

from . import reference
from .asserts import assert_close
from .harness import placements, run
from .inputs import FRIENDS, GLOBE, PLANE

NAMES = [f"Town {label}" for label in GLOBE.labels]


def assert_has_the_table(exported, table, places):
    assert set(exported) == {*table, "name", *places.axes}
    assert (exported["place"].tolist(), exported["name"].tolist()) == (places.labels, NAMES)
    assert_close(exported[list(places.axes)], places.points)
    for column in set(table) - {"place"}:
        assert_close(exported[column], table[column])


@pytest.mark.parametrize(
    ("line", "places", "table"),
    [
        (f"embed friends.csv {GLOBE} -q 0.5 --runs 3", GLOBE, "populations"),
        (f"expect friends.csv {PLANE} -q 0.5", PLANE, "populations"),
        (f"calibrate friends.csv {GLOBE} -q 0.5", GLOBE, "populations"),
        (f"spread friends.csv {GLOBE} -q 0.5 --beta 1 --gamma 1", GLOBE, "arrivals"),
    ],
    ids=["embed", "expect", "calibrate", "spread"],
)
def test_geojson_has_the_table_by_place(line, places, table):
    result = run(f"{line} --export geojson")
    features = json.loads((result.folder / "places.geojson").read_text())["features"]
    assert_has_the_table(pd.DataFrame(feature["properties"] for feature in features), getattr(result, table), places)
    assert_close([feature["geometry"]["coordinates"] for feature in features], places.points)


def test_graphml_and_matrix_market_have_the_ties():
    result = run(f"embed friends.csv {GLOBE} -q 0.5 --export people,geojson,graphml,mtx")
    ties = reference.tally(FRIENDS, placements("friends.csv", GLOBE, 1, q=0.5)[0][0], GLOBE)
    symmetric = ties + np.triu(ties, 1).T
    graph = nx.read_graphml(result.folder / "network.graphml")
    nodes = pd.DataFrame({"place": place, **values} for place, values in graph.nodes(data=True))

    assert_has_the_table(nodes, result.populations, GLOBE)
    assert {name for *_, values in graph.edges(data=True) for name in values} == {"weight"}
    assert_close(nx.to_numpy_array(graph, GLOBE.labels), symmetric)
    assert_close(scipy.io.mmread(result.folder / "network.mtx", spmatrix=False).toarray(), symmetric)
