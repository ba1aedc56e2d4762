"""`load`: a result from its folder."""

from __future__ import annotations

from .. import _native
from .._options import PathLike
from .._result import Result


def load(folder: PathLike) -> Result:
    """Reads a folder that `save` or the command line wrote. Labels come back as integers or as text.

    >>> import netplace, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     netplace.embed("ring:n=30", "ring:n=3", q=1, seed=7).save(f"{folder}/run")
    ...     load(f"{folder}/run").seed
    7
    """
    return Result(_native.load(folder))
