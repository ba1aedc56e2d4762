"""Place a social network on a map, by the rule of Fernández-Gracia and Onnela (2019), or by settling.

There is one function for each command, with the same names, defaults and results.

>>> import netplace
>>> result = netplace.embed("er:n=1000,k=10", "voronoi:n=50", q=0.5, seed=1)
>>> list(result.assignment.columns), int(result.populations.population.sum())
(['node', 'place', 'source'], 1000)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import (
    InputError,
    MemoryLimitError,
    MissingFileError,
    NetplaceError,
    NetplaceNote,
    NetplaceWarning,
    OutputError,
    UsageError,
)
from ._native import VERSION as __version__

if TYPE_CHECKING:
    from . import datasets
    from ._commands.calibrate import calibrate
    from ._commands.compare import compare
    from ._commands.embed import embed
    from ._commands.expect import expect
    from ._commands.fit import fit
    from ._commands.generate import generate
    from ._commands.inspect import inspect
    from ._commands.load import load
    from ._commands.reproduce import reproduce
    from ._commands.spread import spread
    from ._commands.sweep import sweep
    from ._prepared import Network, Places
    from ._result import Result
else:
    # Imported on first use, so that the command does not wait for pandas.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'netplace' has no attribute {name!r}")
        if name == "datasets":
            return import_module(".datasets", __name__)
        home = {"Network": "._prepared", "Places": "._prepared", "Result": "._result"}
        return getattr(import_module(home.get(name, f"._commands.{name}"), __name__), name)

    def __dir__() -> list[str]:
        return [*globals(), *__all__]


__all__ = [
    "InputError",
    "MemoryLimitError",
    "MissingFileError",
    "NetplaceError",
    "NetplaceNote",
    "NetplaceWarning",
    "Network",
    "OutputError",
    "Places",
    "Result",
    "UsageError",
    "__version__",
    "calibrate",
    "compare",
    "datasets",
    "embed",
    "expect",
    "fit",
    "generate",
    "inspect",
    "load",
    "reproduce",
    "spread",
    "sweep",
]
