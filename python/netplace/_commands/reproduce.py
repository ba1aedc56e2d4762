"""`reproduce`: the paper's figures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._call import run
from .._options import PathLike, Progress, SaveOptions, described
from .._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


@described
def reproduce(
    *,
    runs: int | None = None,
    seed: int | None = None,
    out: PathLike | None = None,
    force: bool = False,
    threads: int | None = None,
    max_memory: str | int | None = None,
    strict: bool = False,
    progress: Progress = False,
    **options: Unpack[SaveOptions],
) -> Result:
    """Makes the data of the paper's figures.

    Args:
        runs: The networks behind each figure. By default there are 1,000.

    >>> sorted(reproduce(runs=5, seed=1).trajectory.theory.unique())
    ['degree', 'paper', 'simulated']
    """
    return Result(*run("reproduce", locals(), SaveOptions))
