"""What the functions return."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from . import _graphs, _hand_off, _notebook, _plots, _shapes
from ._keywords import to_json
from ._options import PathLike, SaveOptions, check_keywords
from ._tables import ResultTables

if TYPE_CHECKING:
    import geopandas
    import networkx
    import pandas as pd
    import scipy.sparse
    from matplotlib.axes import Axes
    from typing_extensions import Unpack


class Result(ResultTables):
    """The tables and the summary of one call. Each of either is an attribute too: `result.ties`, `result.q`.

    In a notebook a result shows its summary, its warnings and its main figure.

    >>> import netplace
    >>> result = netplace.embed("ring:n=30", "ring:n=3", q=1, seed=1)
    >>> list(result.tables), result.edges, int(result.ties_matrix().diagonal().sum()) >= 15
    (['assignment', 'populations', 'ties'], 30, True)
    """

    def plot(self, kind: str | None = None, *, ax: Axes | None = None, **style: Any) -> Axes:
        """Draws one figure with matplotlib, and returns its axes: `result.plot().figure.savefig("map.pdf")`.

        Args:
            kind: Which figure. By default the command's main one; docs/python.md lists them all.
            ax: The axes to draw on. By default a new figure is made.
            **style: Passed on to what draws the main marks, such as `cmap` for a map and `color` for a line.

        Returns:
            The axes. Those of a map are in the map's own coordinates, so further layers can go on top.

        Raises:
            UsageError: This result has no such figure.
            ImportError: matplotlib is missing, or GeoPandas for a map.
        """
        return _plots.draw(self, kind, ax, style)

    def ties_matrix(self) -> scipy.sparse.csr_array:
        """The ties between places as a mixing matrix.

        Returns:
            A symmetric scipy matrix in the order of `populations`. The diagonal counts each tie inside a place once.

        Raises:
            UsageError: This result has no row for each place, as those of `fit`, `compare` and `sweep` have not.
            AttributeError: It has no table of ties. Only those of `embed` and `expect` do.
        """
        return _graphs.ties_matrix(self)

    def to_networkx(self) -> networkx.Graph:
        """The network of places.

        Returns:
            A graph with each place's `population`, and the ties of each pair as `weight`. Those inside a place are
            a loop.

        Raises:
            UsageError: This result has no row for each place, as those of `fit`, `compare` and `sweep` have not.
            AttributeError: It has no table of ties. Only those of `embed` and `expect` do.
        """
        return _graphs.to_networkx(self)

    def social_graph(self, a: Any = None) -> networkx.Graph:
        """The social network, with where each person lives.

        Args:
            a: The network that was placed. Give it again after `load`, or if its ties were on disk or on a cluster. If
                it is a graph or a table, its nodes and ties keep their attributes.

        Returns:
            A graph with each node's `place`, under the paper's rule its `source`, and with `tie_weight` each tie's
            `weight`.

        Raises:
            AttributeError: This is not the result of one run of `embed`, and so has no `assignment`.
            UsageError: The result does not hold the network, and `a` is not given.
        """
        return _graphs.social_graph(self, a)

    def to_people(self, a: Any = None) -> pd.DataFrame:
        """The people, for another simulator.

        Args:
            a: The graph that was placed, or a table with a row for each person, whose attributes become columns.

        Returns:
            A row for each person: an `id` from 0, their `node`, their `place` and its coordinates.

        Raises:
            UsageError: This is not the result of one run of `embed`, or it does not hold the network.
        """
        return _hand_off.people(self, a)

    def to_contacts(self, a: Any = None) -> pd.DataFrame:
        """The ties, for another simulator.

        Args:
            a: The graph or table that was placed, whose attributes of ties become further columns. A tie that it
                repeats has those of its first mention.

        Returns:
            Each tie once, as `p1` and `p2`, which are ids of `to_people`. With `tie_weight`, `weight` has its sum.

        Raises:
            UsageError: This is not the result of one run of `embed`, or it does not hold the network.
        """
        return _hand_off.contacts(self, a)

    def to_geodataframe(self) -> geopandas.GeoDataFrame:
        """The result on its map.

        Returns:
            The table by place, with the map's own columns and each place's shape, or else its point.

        Raises:
            UsageError: The result has no row for each place, or no coordinates, as after `load`.
        """
        return _shapes.to_geodataframe(self)

    def save(self, out: PathLike, *, force: bool = False, **options: Unpack[SaveOptions]) -> None:
        """Writes the folder that the command line would. It appears whole or not at all.

        Args:
            out: The folder.
            force: Replace an earlier result. Files that netplace did not write are kept.
            **options: `format`, `export`, `raw_labels` and `no_report`, as the command line has them.

        Raises:
            OutputError: The folder has a result and `force` is false, or it cannot be written to.
            UsageError: An export does not go with this result.
        """
        check_keywords("save", options, ["force", *SaveOptions.__optional_keys__])
        self._outcome.save(to_json({"out": out, "force": force, **options}))

    def _repr_html_(self) -> str | None:
        return _notebook.summary(self) if self.tables else None

    def __repr__(self) -> str:
        lines = [*self._worded(self.record["sentences"]), *[f"The seed is {self.seed}."] * (self.seed is not None)]
        lines += [f"Tables: {', '.join(self.tables)}."] * bool(self.tables)
        return "\n  ".join([f"<netplace.Result of {self.record['command']}:", *lines]) + ">"
