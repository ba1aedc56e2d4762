"""The tables and the summary of a finished job: all that exports, plots and displays are made from."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ._errors import UsageError
from ._inputs import Prepared
from ._labels import objects, text_of

NODE_COLUMNS = ("node", "source", "first_case")
PLACE_COLUMNS = ("place", "place_a", "place_b", "first_place")


def frame_of(columns: Iterable[tuple[str, tuple[Any, Any]]], source: Prepared | None = None) -> pd.DataFrame:
    """A table of the Rust side. With `source`, nodes and places are the caller's own objects again."""
    made = {}
    for name, (values, indices) in columns:
        if source is not None and name in NODE_COLUMNS + PLACE_COLUMNS:
            values = (source._nodes if name in NODE_COLUMNS else source._places).restore(values)
        made[name] = values if indices is None else np.asarray(values)[indices]
    if "infector" in made and source is not None:
        # Every infector is a case, so their labels are among those of the cases.
        for name, own in [("infector", "node"), ("infector_place", "place")]:
            labels = {text_of(label): label for label in made[own].tolist()}
            made[name] = objects(labels.get(text) for text in made[name])
    return pd.DataFrame(made, copy=False)


class _Tables(Mapping[str, pd.DataFrame]):
    """Makes a table when it is first asked for, since one can have many millions of rows."""

    def __init__(self, source: Prepared) -> None:
        self._source, self._names = source, source._outcome.table_names()
        self._made: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._names:
            raise KeyError(name)
        if name not in self._made:
            self._made[name] = frame_of(self._source._outcome.columns(name), self._source)
        return self._made[name]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<tables: {', '.join(self._names)}>"


class ResultTables(Prepared):
    """Each table, and each figure of the summary, is an attribute too."""

    @cached_property
    def tables(self) -> Mapping[str, pd.DataFrame]:
        """The tables that the command writes, by name."""
        return _Tables(Prepared(self._outcome, self._nodes, self._places))

    @cached_property
    def record(self) -> dict[str, Any]:
        """What `run.json` holds: the version, parameters, seed, input digests, notices and summary."""
        return dict(json.loads(self._outcome.record()))

    @property
    def summary(self) -> dict[str, Any]:
        """The figures of the result, as the command line gives them in JSON."""
        return dict(self.record["summary"])

    @property
    def seed(self) -> int | None:
        """The seed that was given or drawn, if anything was random."""
        return None if self.record["seed"] is None else int(self.record["seed"])

    @property
    def warnings(self) -> list[str]:
        """Those of the notices that bear on the answer."""
        return self._worded(self.record["warnings"])

    @property
    def assignment(self) -> pd.DataFrame:
        """`node` and `place`, and under the paper's rule `source`, from one run of `embed`."""
        return self.tables["assignment"] if "assignment" in self.tables else self._lacks("assignment")

    @property
    def populations(self) -> pd.DataFrame:
        """`place`, `attractiveness` and `population`, with `sd` for many runs."""
        return self.tables["populations"] if "populations" in self.tables else self._lacks("populations")

    @property
    def ties(self) -> pd.DataFrame:
        """`place_a`, `place_b` and `ties`, with `sd` for many runs. Each pair comes once, and zeros are left out."""
        return self.tables["ties"] if "ties" in self.tables else self._lacks("ties")

    def _lacks(self, name: str) -> Any:
        raise AttributeError(f"this result has no {name}; it has {', '.join([*self.tables, *self.summary])}")

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name in self.tables:
            return self.tables[name]
        return self.summary[name] if name in self.summary else self._lacks(name)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.tables, *self.summary})

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._outcome, self._nodes, self._places)

    def _fresh(self, name: str) -> pd.DataFrame:
        """A table as it came, since the caller may have sorted or changed the one in `tables`."""
        return _Tables(self)[name] if name in self.tables else self._lacks(name)

    def _by_place(self) -> pd.DataFrame:
        table = next((self._fresh(name) for name in ("populations", "arrivals") if name in self.tables), None)
        if table is None or "q" in table.columns:
            raise UsageError("this needs one row for each place, as embed, expect, calibrate and spread give")
        return table
