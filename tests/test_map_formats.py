"""Binary formats of maps and tables, as GDAL, Arrow and the spreadsheet libraries write them."""

import decimal
import zipfile

import netplace
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt
from pandas.testing import assert_frame_equal

WRITERS = {
    "map.gpkg": lambda shapes, path: shapes.to_file(path),
    "map.parquet": lambda shapes, path: shapes.to_parquet(path),
    "map.kml": lambda shapes, path: shapes.rename(columns={"name": "title"}).to_file(path, driver="KML"),
    "folder": lambda shapes, path: shapes.to_file(path),
    "wkt.csv": lambda shapes, path: shapes.to_csv(path, index=False),
}


def ties_in(path):
    return sorted(netplace.Network(path).ties.itertuples(index=False, name=None))


@pytest.mark.parametrize("name", WRITERS)
def test_a_map_is_the_same_in_every_format(name, squares, tmp_path):
    WRITERS[name](squares, tmp_path / name)
    found, expected = netplace.Places(tmp_path / name, place_id="code"), netplace.Places(squares)
    assert found.attractiveness.to_dict() == expected.attractiveness.to_dict()
    assert_frame_equal(found.borders, expected.borders)


def test_a_geopackage_keeps_its_projection_and_has_its_layer_chosen(squares, tmp_path):
    path = tmp_path / "map.gpkg"
    squares.to_crs("EPSG:3857").to_file(path, layer="towns")
    squares[:2].to_file(path, layer="pair")
    assert len(netplace.Places(path, b_sheet="pair").borders) == 1
    assert netplace.embed("ring:n=90", path, q=1, b_sheet="towns").to_geodataframe().crs == "EPSG:3857"


@pytest.mark.parametrize(("encoding", "name", "language_byte"), [("cp932", "港区", None), ("cp1251", "Тверь", 0xC9)])
def test_a_shapefile_is_read_in_its_code_page(encoding, name, language_byte, squares, tmp_path):
    squares.loc[0, "name"] = name
    squares.to_file(tmp_path / "map.shp", encoding=encoding)
    if language_byte:
        (tmp_path / "map.cpg").unlink()
        table = bytearray((tmp_path / "map.dbf").read_bytes())
        table[29] = language_byte
        (tmp_path / "map.dbf").write_bytes(table)
    assert name in netplace.Places(tmp_path / "map.shp", place_id="name").attractiveness.index


def test_an_old_workbook_is_read(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("people")
    for row, cells in enumerate([("id", "population"), ("a", 1), ("b", 3)]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(tmp_path / "people.xls")
    assert netplace.Places([("a", "b")], places=tmp_path / "people.xls").attractiveness.tolist() == [0.25, 0.75]


def test_a_hidden_sheet_is_passed_over_and_a_formula_without_a_value_is_not(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "ties.xlsx"
    hidden = book.create_sheet("old", 0)
    hidden.sheet_state = "hidden"
    for sheet, rows in [(hidden, 9), (book["Sheet"], 2)]:
        for row in range(rows):
            sheet.append([row, row + 1])
    book.save(path)
    assert ties_in(path) == [(0, 1), (1, 2)]
    book["Sheet"].append(["=A2+1", "=B2+1"])
    book.save(path)
    with pytest.raises(netplace.InputError, match="formula"):
        netplace.Network(path, strict=True)


def test_parquets_logical_types_keep_their_meaning(tmp_path):
    large = [pa.array([decimal.Decimal(2**53 + end)], pa.decimal128(22, 2)) for end in (1, 2)]
    pq.write_table(pa.table(large, ["source", "target"]), tmp_path / "ties.parquet")
    assert ties_in(tmp_path / "ties.parquet") == [(2**53 + 1, 2**53 + 2)]

    pq.write_table(pa.table({"id": ["a", "b"], "population": np.float16([0.5, 1.5])}), tmp_path / "people.parquet")
    assert netplace.Places([("a", "b")], places=tmp_path / "people.parquet").attractiveness.tolist() == [0.25, 0.75]

    nx.to_pandas_adjacency(nx.path_graph("abc")).rename_axis("who").to_parquet(tmp_path / "matrix.parquet")
    assert ties_in(tmp_path / "matrix.parquet") == [("a", "b"), ("b", "c")]


def test_ends_that_parquet_hides_are_not_replaced_by_other_columns(tmp_path):
    table = pd.DataFrame({"source": [1, 2], "target": [2, 3], "weight": [7, 8], "year": [2020, 2021]})
    table.to_parquet(tmp_path / "parts", partition_cols=["source"])
    table.assign(source=[{"id": 1}, {"id": 2}], target=[{"id": 2}, {"id": 3}]).to_parquet(tmp_path / "nested.parquet")
    for name in ["parts", "nested.parquet"]:
        assert ties_in(tmp_path / name) == [(1, 2), (2, 3)]


def test_a_zip_of_another_method_is_not_called_damaged(tmp_path):
    with zipfile.ZipFile(tmp_path / "ties.zip", "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("ties.csv", "1,2\n")
    with pytest.raises(netplace.InputError, match="unpack"):
        netplace.Network(tmp_path / "ties.zip")


def test_the_borders_that_only_a_tolerance_finds_in_new_york_are_the_census_bureaus(data):
    def borders(path, **options):
        return {frozenset(map(int, pair)) for pair in netplace.Places(data / path, **options).borders.to_numpy()}

    counties = "located/NY_counties_2011.geojson"
    gained = borders(counties) - borders(counties, tolerance=0)
    assert len(gained) == 14
    assert gained <= borders("places/county_adjacency.txt")
