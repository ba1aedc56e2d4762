"""Brightkite's friendships on the counties of the mainland United States."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from .._errors import OutputError
from .._optional import require
from .._options import PathLike
from ._download import Published, fetch

if TYPE_CHECKING:
    import geopandas

_STUDY = "https://raw.githubusercontent.com/ekQ/geolocation/82327f594521e8a5bed10753ebe3a3a709cee5c3"
_PLOTLY = "https://raw.githubusercontent.com/plotly/datasets/0c447c47b757ad74edecab31f0d72f849d2e67c2"
FILES = [
    Published(
        f"{_STUDY}/brightkite_experiment/data/Brightkite_edges.txt",
        "d5964c4c8fc3dc0d8849ef4c4fb6b1c1cf3ece684f99a54dfac682d7074bb173",
    ),
    Published(
        f"{_STUDY}/brightkite_experiment/data/Brightkite_userLocations.txt",
        "639a7970ebc11c66d5609c52dda473a5a654d80ea5c514b7e29d600685e8d868",
    ),
    Published(
        f"{_PLOTLY}/geojson-counties-fips.json", "e540149b7525e71ee6b6cab6dea2a95205f11e0c3e7374d27a7c9c47ea96e8c0"
    ),
]
CREDITS = """\
Friendships: Cho, Myers and Leskovec (2011), published by SNAP as loc-Brightkite.
Homes: Malmi, Solin and Gionis (2015), from github.com/ekQ/geolocation.
Counties: the US Census Bureau's boundaries of 2010, from github.com/plotly/datasets.
"""
OFF_THE_MAINLAND = ["02", "15", "72"]
"""The FIPS codes of Alaska, Hawaii and Puerto Rico."""
EVEN_SHARE = 0.01
"""This share of the population is spread over all counties, since a walk cannot cross one where nobody lives."""


@dataclass(frozen=True, repr=False)
class Brightkite:
    """A social network whose true homes are known, with its map.

    Attributes:
        friends: `source` and `target`, with each friendship once.
        counties: `fips`, `name`, `population` and the shape. The population counts Brightkite's users, with 1% of
            them spread evenly so that no county is empty. It is not the census.
        homes: `node`, and as `place` the FIPS code of the county that the user lives in.
        ties: `place_a`, `place_b` and `ties`: the friendships counted by pair of counties.
        credits: Whom to cite for the data.
    """

    friends: pd.DataFrame
    counties: geopandas.GeoDataFrame
    homes: pd.DataFrame
    ties: pd.DataFrame
    credits: str = CREDITS

    def save(self, folder: PathLike) -> None:
        """Writes `friends.csv`, `counties.geojson`, `homes.csv`, `ties.csv` and `CREDITS.txt` for the command line.

        Raises:
            OutputError: The folder has another file of one of those names, or cannot be written to.
        """
        tables = {"friends.csv": self.friends, "homes.csv": self.homes, "ties.csv": self.ties}
        texts = {name: table.to_csv(index=False, lineterminator="\n") for name, table in tables.items()}
        texts |= {"counties.geojson": self.counties.to_json(drop_id=True), "CREDITS.txt": self.credits}
        contents = {Path(folder) / name: text.encode() for name, text in texts.items()}
        try:
            for path, content in contents.items():
                if path.exists() and path.read_bytes() != content:
                    raise FileExistsError(f"it has another {path.name}")
            Path(folder).mkdir(parents=True, exist_ok=True)
            for path, content in contents.items():
                unfinished = path.with_name(f".{path.name}.part")
                unfinished.write_bytes(content)
                unfinished.replace(path)
        except OSError as error:
            raise OutputError(f"cannot write to {folder}: {error}; give another folder") from error

    def __repr__(self) -> str:
        sizes = f"{len(self.homes):,} people, {len(self.friends):,} friendships and {len(self.counties):,} counties"
        return f"<Brightkite: {sizes}>"


def brightkite() -> Brightkite:
    """The friendships among those users of Brightkite who lived in the mainland United States, and their counties.

    Brightkite was a service for sharing one's location. The first call downloads 9 MB. A user is kept if their home
    lies in a county, and they have a friend of whom that is true too. It needs pooch and GeoPandas.

    Raises:
        MissingFileError: A file cannot be downloaded. The message says what to fetch, and where to put it.
        InputError: A download does not have the hash of the published file.
        OutputError: The folder for the downloads cannot be made.
    """
    geopandas = require("geopandas", "datasets")
    edges_file, homes_file, counties_file = fetch(FILES)

    shapes = geopandas.read_file(counties_file)
    shapes = shapes[~shapes["STATE"].isin(OFF_THE_MAINLAND)]
    columns = {"fips": shapes["STATE"] + shapes["COUNTY"], "name": shapes["NAME"]}
    counties = geopandas.GeoDataFrame(columns, geometry=shapes.geometry).sort_values("fips", ignore_index=True)

    users = pd.read_csv(homes_file, sep="\t", names=["node", "lat", "lon"])
    points = geopandas.GeoDataFrame(users, geometry=geopandas.points_from_xy(users.lon, users.lat), crs=counties.crs)
    # A home on a border goes to the county with the lower code.
    county_of = points.sjoin(counties).groupby("node")["fips"].min()

    listed = pd.read_csv(edges_file, sep="\t", names=["source", "target"])
    ends = np.unique(np.sort(listed[listed.isin(list(county_of.index)).all(axis=1)].to_numpy(), axis=1), axis=0)
    friends = pd.DataFrame(ends, columns=["source", "target"])
    homes = pd.DataFrame({"node": np.unique(ends), "place": county_of[np.unique(ends)].to_numpy()})

    pairs = np.sort(county_of[ends.ravel()].to_numpy().reshape(-1, 2), axis=1)
    ties = pd.DataFrame(pairs, columns=["place_a", "place_b"]).value_counts().sort_index().reset_index(name="ties")
    residents = counties["fips"].map(homes["place"].value_counts()).fillna(0)
    counties.insert(2, "population", ((1 - EVEN_SHARE) * residents + EVEN_SHARE * residents.mean()).round(4))
    return Brightkite(friends, counties, homes, ties)
