"""A Dask cluster as the Rust side drives it. Dask schedules, moves and retries; every task is one Rust call."""

from __future__ import annotations

import json
import operator
import os
import warnings
from typing import Any

import pandas as pd

from . import _adapters, _frames, _native
from ._errors import InputError, UsageError
from ._labels import Originals

PART = "a part of the network given"
FAN_IN = 8
MOST_PIECES = 256
"""A shuffle has a task for each part and piece."""


def is_partitioned(network: Any, client: Any) -> bool:
    """Whether the ties are to stay on the workers of `client`."""
    if _frames.comes_from(network, "dask") or _frames.comes_from(network, "dask_expr"):
        if client is None:
            raise UsageError(
                "a Dask DataFrame goes with embed and client=; for anything else, call its compute() first"
            )
        return True
    return client is not None and isinstance(network, str | os.PathLike) and os.path.isdir(network)


def _same(parcel: _native.Parcel) -> _native.Parcel:
    return parcel


def _in_order(frame: pd.DataFrame, header: list[Any], columns: str | None) -> pd.DataFrame:
    """`header` is that of the whole table, which Dask does not hold its parts to."""
    if set(frame.columns) != set(header):
        raise InputError(f"{PART}: has the columns {list(frame.columns)}, not {header}; give all parts the same")
    return _frames.with_ends(frame if list(frame.columns) == header else frame[header], columns, is_part=True)


def _head(frame: pd.DataFrame, header: list[Any], columns: str | None) -> pd.DataFrame:
    return _in_order(frame.head(_native.EVIDENCE_ROWS + 1), header, columns)


def _read_frame(
    frame: pd.DataFrame, header: list[Any], columns: str | None, reading: _frames.EdgeList
) -> _native.Parcel:
    ties = _adapters.from_frame(_in_order(frame, header, columns), PART, Originals(), reading.ends)
    ties.reading = reading.notices
    return _native.read_part(ties, "{}")


def _plain_edge_list(sample: pd.DataFrame, columns: str | None) -> _frames.EdgeList:
    found = _frames.edge_list(sample, columns)
    if found is None or not found.is_plain or sample.shape[1] < 2:
        raise InputError(
            "the network given: on a cluster each row must be one tie, and this table seems to be otherwise; drop rows "
            "with a zero or a missing end, give each tie of a survey or a matrix its own row, and then give "
            f"a_columns two of {', '.join(_frames.header_of(sample))}"
        )
    return found


def _has_text_labels(sample: pd.DataFrame, ends: list[int]) -> bool:
    kinds = [sample.dtypes.iloc[end] for end in ends]
    plain = [kind.categories.dtype if isinstance(kind, pd.CategoricalDtype) else kind for kind in kinds]
    return all(map(pd.api.types.is_string_dtype, plain))


class Cluster:
    def __init__(self, client: Any, network: Any, reading: dict[str, Any], nodes: Originals) -> None:
        if not _frames.comes_from(client, "distributed"):
            raise UsageError("client must be a dask.distributed.Client; pip install netplace[dask]")
        self.holds_network = network is not None
        self._client, self._network, self._reading, self._nodes = client, network, reading, nodes
        self._setting: Any = None
        self._parts: list[Any] = []
        self._awaited: Any = None
        self._closed = False

    def _submit(self, function: Any, *arguments: Any) -> Any:
        if self._closed:
            raise InterruptedError
        return self._client.submit(function, *arguments, pure=False)

    def _send(self, parcel: _native.Parcel) -> Any:
        # As a task, not scattered, so that Dask can make it again when the workers that held it are lost.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._submit(_same, parcel)

    def _read(self) -> list[Any]:
        if isinstance(self._network, str | os.PathLike):
            files = _native.list_parts(os.path.abspath(self._network))
            return [self._submit(_native.read_part, file, json.dumps(self._reading)) for file in files]
        import dask

        sample, columns = self._first_rows(), self._reading.get("columns")
        edge_list = _plain_edge_list(sample, columns)
        self._nodes.all_text = _has_text_labels(sample, edge_list.ends)
        read = dask.delayed(_read_frame)
        header = list(self._network.columns)
        return list(
            self._client.compute([read(part, header, columns, edge_list) for part in self._network.to_delayed()])
        )

    def _first_rows(self) -> pd.DataFrame:
        """They decide how all parts are read, as the first rows of a file do."""
        import dask

        heads: list[pd.DataFrame] = []
        for part in self._network.to_delayed():
            head = dask.delayed(_head)(part, list(self._network.columns), self._reading.get("columns"))
            heads.append(self._client.compute(head).result())
            if sum(map(len, heads)) > _native.EVIDENCE_ROWS:
                break
        return pd.concat(heads, ignore_index=True)

    def slots(self) -> int:
        return int(sum(self._client.nthreads().values()))

    def share(self, setting: _native.Parcel) -> None:
        self._setting = self._send(setting)

    def ask(self, question: _native.Parcel, subjects: list[_native.Parcel] | None) -> bytes:
        if subjects is None and not self._parts:
            self._parts = self._read()
        about = (self._setting, self._send(question))
        replies = [self._submit(_native.answer, *about, subject) for subject in subjects or self._parts]
        while len(replies) > 1:
            groups = [replies[at : at + FAN_IN] for at in range(0, len(replies), FAN_IN)]
            replies = [self._submit(_native.merge, *about, group) for group in groups]
            del groups
        self._awaited = replies[0]
        return bytes(self._awaited.result())

    def shuffle(self) -> None:
        count = min(len(self._parts), MOST_PIECES)
        dealt = [self._submit(_native.deal, self._setting, part, count) for part in self._parts]
        pieces = ([self._submit(operator.getitem, deal, piece) for deal in dealt] for piece in range(count))
        self._parts = [self._submit(_native.gather, self._setting, alike) for alike in pieces]

    def close(self) -> None:
        """Frees the workers, also of work that an interruption left."""
        self._closed = True
        if self._awaited is not None and not self._awaited.done():
            self._awaited.cancel()
        self._setting, self._parts, self._awaited = None, [], None
