"""`inspect`: what an input is read as."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from .._call import run
from .._options import Progress, ReadOptions, described
from .._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


@described
def inspect(
    file: Any,
    *,
    place_id: str | None = None,
    contiguity: Literal["queen", "rook"] | None = None,
    tolerance: float | None = None,
    nearest: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    max_memory: str | int | None = None,
    strict: bool = False,
    progress: Progress = False,
    **options: Unpack[ReadOptions],
) -> Result:
    """Shows what a file or an object is read as.

    Args:
        file: Anything that `embed` takes as `a` or `b`.
        contiguity: Whether polygons adjoin at a corner ("queen", the default), or only along a side ("rook").
        **options: How to read a file: `format`, `columns`, `header`, `encoding`, `delimiter`, `decimal` and `sheet`.

    >>> found = inspect("grid:rows=2,cols=3")
    >>> found.nodes, found.edges, found.components
    (6, 7, 1)
    """
    return Result(*run("inspect", locals(), ReadOptions))
