"""What the functions return."""

from __future__ import annotations

import html
from typing import TYPE_CHECKING, Any

from . import _graphs, _hand_off, _plots, _shapes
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

    In a notebook a result shows as its report.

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
        """
        return _plots.draw(self, kind, ax, style)

    def ties_matrix(self) -> scipy.sparse.csr_array:
        """The ties as a symmetric matrix, in the order of `populations`. The diagonal counts each tie once."""
        return _graphs.ties_matrix(self)

    def to_networkx(self) -> networkx.Graph:
        """The embedded network: places with their populations, and ties as `weight`. Ties inside a place are a loop."""
        return _graphs.to_networkx(self)

    def social_graph(self, a: Any = None) -> networkx.Graph:
        """The social network, with each node's `place`, under the paper's rule its `source`, and with `tie_weight` each
        tie's `weight`.

        Give `a` again if the result does not hold it: after `load`, or where the ties were on disk or on a cluster.
        If it is a graph or a table, its nodes and ties keep their attributes.
        """
        return _graphs.social_graph(self, a)

    def to_people(self, a: Any = None) -> pd.DataFrame:
        """For another simulator: each person's `id` from 0, with their `node`, `place` and its coordinates.

        Args:
            a: The graph that was placed, or a table with a row for each person, whose attributes become columns.
        """
        return _hand_off.people(self, a)

    def to_contacts(self, a: Any = None) -> pd.DataFrame:
        """For another simulator: each tie once, as `p1` and `p2`, which are ids of `to_people`.

        If the network was read with `tie_weight`, the column `weight` has each tie's sum.

        Args:
            a: The graph or table that was placed, whose attributes of ties become further columns. A tie that it
                repeats has those of its first mention.
        """
        return _hand_off.contacts(self, a)

    def to_geodataframe(self) -> geopandas.GeoDataFrame:
        """The table by place, with the map's own columns and each place's shape, or else its point."""
        return _shapes.to_geodataframe(self)

    def save(self, out: PathLike, *, force: bool = False, **options: Unpack[SaveOptions]) -> None:
        """Writes the folder that the command line would. It appears whole or not at all.

        Args:
            out: The folder.
            force: Replace an earlier result. Files that netplace did not write are kept.
            **options: `format`, `export`, `raw_labels` and `no_report`, as the command line has them.
        """
        check_keywords("save", options, ["force", *SaveOptions.__optional_keys__])
        self._outcome.save(to_json({"out": out, "force": force, **options}))

    def _repr_html_(self) -> str | None:
        if not self.tables:
            return None
        page = html.escape(self._outcome.html())
        style = "width: 100%; height: 900px; border: 0"
        return f'<iframe title="netplace report" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'

    def __repr__(self) -> str:
        lines = [*self._worded(self.record["sentences"]), *[f"The seed is {self.seed}."] * (self.seed is not None)]
        lines += [f"Tables: {', '.join(self.tables)}."] * bool(self.tables)
        return "\n  ".join([f"<netplace.Result of {self.record['command']}:", *lines]) + ">"
