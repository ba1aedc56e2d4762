"""Inputs that are read once and used many times."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

import pandas as pd

from ._call import run
from ._inputs import Prepared
from ._options import MapOptions, NetworkOptions, Progress, Unmatched, described

if TYPE_CHECKING:
    import networkx
    from typing_extensions import Unpack


def labels_of(source: Prepared, *, of_map: bool) -> Any:
    labels = source._outcome.labels(of_map)
    return None if labels is None else (source._places if of_map else source._nodes).restore(labels)


def ties_of(source: Prepared, *, of_map: bool) -> pd.DataFrame:
    ends = labels_of(source, of_map=of_map)[source._outcome.ends(of_map)]
    return pd.DataFrame({"source": ends[::2], "target": ends[1::2]})


def graph_of(source: Prepared, *, of_map: bool) -> networkx.Graph:
    import networkx

    graph = networkx.Graph()
    graph.add_nodes_from(labels_of(source, of_map=of_map).tolist())
    graph.add_edges_from(ties_of(source, of_map=of_map).itertuples(index=False, name=None))
    return graph


class Network(Prepared):
    """A social network, from anything that `embed` takes as `a`.

    >>> Network([("ann", "bo"), ("bo", "cy")], nodes=["di"])
    <netplace.Network: 4 people, 2 ties>
    """

    @described
    def __init__(
        self,
        a: Any,
        *,
        nodes: Any = None,
        seed: int | None = None,
        threads: int | None = None,
        max_memory: str | int | None = None,
        strict: bool = False,
        progress: Progress = False,
        **options: Unpack[NetworkOptions],
    ) -> None:
        """Reads the network."""
        prepared = run("Network", locals(), NetworkOptions)
        super().__init__(*prepared)

    @property
    def ties(self) -> pd.DataFrame:
        """Each tie once, as `source` and `target`."""
        return ties_of(self, of_map=False)

    def to_networkx(self) -> networkx.Graph:
        """The simple undirected graph that netplace works with."""
        return graph_of(self, of_map=False)

    def __repr__(self) -> str:
        return "<netplace.Network: {:,} people, {:,} ties>".format(*self._outcome.size(False))


class Places(Prepared):
    """A map with its attractiveness, from anything that `embed` takes as `b`.

    >>> Places([("x", "y"), ("y", "z")], attractiveness={"x": 5, "y": 3, "z": 2}).attractiveness.to_dict()
    {'x': 0.5, 'y': 0.3, 'z': 0.2}
    """

    @described
    def __init__(
        self,
        b: Any,
        *,
        attractiveness: Any = None,
        places: Any = None,
        place_id: str | None = None,
        unmatched: Unmatched | None = None,
        nearest: int | None = None,
        seed: int | None = None,
        threads: int | None = None,
        max_memory: str | int | None = None,
        strict: bool = False,
        progress: Progress = False,
        **options: Unpack[MapOptions],
    ) -> None:
        """Reads the map, and joins it to its attractiveness."""
        prepared = run("Places", locals(), MapOptions)
        super().__init__(*prepared)

    @property
    def attractiveness(self) -> pd.Series[float]:
        """By place. It sums to 1."""
        index = pd.Index(labels_of(self, of_map=True), name="place", tupleize_cols=False)
        return pd.Series(self._outcome.attractiveness(), index=index, name="attractiveness")

    @property
    def borders(self) -> pd.DataFrame:
        """Each pair of adjoining places once, as `source` and `target`."""
        return ties_of(self, of_map=True)

    def __repr__(self) -> str:
        (places, borders), source = (
            self._outcome.size(True),
            json.loads(self._outcome.record())["summary"]["attractiveness"],
        )
        return f"<netplace.Places: {places:,} places, {borders:,} borders; attractiveness is {source}>"
