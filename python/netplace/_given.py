"""Inputs in the few forms that the Rust side takes."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ._native import Outcome


@dataclass
class Ties:
    name: str
    pairs: NDArray[np.int64]
    """Contiguous, with two columns: integer labels, or positions in `labels`."""
    lone: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64))
    """More nodes, in the same terms."""
    labels: list[str] | None = None
    notices: list[str] = field(default_factory=list)
    reading: str | None = None
    """The notices of `_native.edge_list`, for ties that come from a table."""
    weights: NDArray[np.float64] | None = None
    """For each pair, if they were asked for and the object has them."""
    is_a_matrix: bool = False
    has_more_columns: bool = False
    likely_weight: str | None = None
    """The name of what seems to be weights."""


@dataclass
class Cells:
    header: list[str] | None
    columns: list[list[str]]


@dataclass
class Borders:
    ties: Ties
    weights: list[float]
    attributes: Cells | None


@dataclass
class Shapes:
    table: Cells
    geometry: str
    crs: str
    """As well-known text, or empty."""


@dataclass
class Given:
    people: Outcome | Ties | Cells | None = None
    map: Outcome | Borders | Shapes | Cells | None = None
    tables: list[tuple[str, Cells]] = field(default_factory=list)
