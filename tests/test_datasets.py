"""`netplace.datasets`, against a local server."""

import netplace
import pandas as pd
import pytest
from netplace.datasets._brightkite import FILES


def test_the_tables_agree_with_each_other_and_with_another_derivation(published, data):
    found = netplace.datasets.brightkite()
    theirs = pd.read_csv(data / "located/brightkite/homes.csv", dtype={"place": str})
    both = theirs.merge(found.homes, on="node", how="outer")
    assert (both.place_x == both.place_y).mean() > 0.99
    assert found.counties.population.sum() == pytest.approx(len(found.homes), abs=0.5)
    counted = netplace.embed(found.friends, found.counties, like="rank", known=found.homes, sweeps=0, seed=1).ties
    assert counted.to_numpy().tolist() == found.ties.to_numpy().tolist()
    assert "Leskovec" in found.credits


def test_a_file_is_downloaded_once_and_again_if_it_is_damaged(published, tmp_path):
    netplace.datasets.brightkite()
    (tmp_path / "cache" / FILES[1].name).write_text("damaged")
    netplace.datasets.brightkite()
    assert published.requests == [*[file.name for file in FILES], FILES[1].name]


def test_the_files_give_the_command_the_same_placement_and_replace_nothing(published, command, tmp_path):
    found = netplace.datasets.brightkite()
    for _ in range(2):
        found.save("data")
    command("embed data/friends.csv data/counties.geojson -q 0.5 --seed 1 --no-report --out run")
    expected = netplace.embed(found.friends, found.counties, q=0.5, seed=1).assignment.place
    assert pd.read_csv("run/assignment.csv", dtype=str).place.tolist() == expected.tolist()
    (tmp_path / "ties.csv").write_text("mine")
    with pytest.raises(netplace.OutputError, match="another ties"):
        found.save(tmp_path)
    assert not (tmp_path / "friends.csv").exists()


def test_without_the_server_it_says_what_to_download_and_where_to_put_it(tmp_path):
    with pytest.raises(netplace.MissingFileError) as error:
        netplace.datasets.brightkite()
    assert all(words in str(error.value) for words in [str(tmp_path / "cache"), *[file.url for file in FILES]])


def test_another_file_is_refused_and_not_kept(mirror, tmp_path):
    mirror.files = {FILES[0].name: b"0\t1\n"}
    with pytest.raises(netplace.InputError, match="not the file that was published"):
        netplace.datasets.brightkite()
    assert list((tmp_path / "cache").iterdir()) == []


@pytest.mark.parametrize(("variable", "value"), [("URL", "127.0.0.1:1"), ("CACHE", f"{__file__}/cache")])
def test_a_setting_that_cannot_work_is_named(variable, value, monkeypatch):
    monkeypatch.setenv(f"NETPLACE_DATASETS_{variable}", value)
    with pytest.raises(netplace.NetplaceError, match=f"NETPLACE_DATASETS_{variable}"):
        netplace.datasets.brightkite()
