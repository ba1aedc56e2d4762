"""`Result.plot`. Each command has a module here, whose `KINDS` are its figures, the main one first."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .._errors import UsageError
from .._optional import require
from .._tables import ResultTables
from . import calibrate, compare, embed, fit, reproduce, spread, sweep
from .marks import Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

KINDS: dict[str, dict[str, Plot]] = {
    "embed": embed.KINDS,
    "expect": embed.KINDS,
    "sweep": sweep.KINDS,
    "calibrate": calibrate.KINDS,
    "fit": fit.KINDS,
    "compare": compare.KINDS,
    "spread": spread.KINDS,
    "reproduce": reproduce.KINDS,
}


def kinds_of(result: ResultTables) -> dict[str, Plot]:
    return KINDS.get(result.record["command"], {})


def _is_at_hand(kind: str, result: ResultTables) -> bool:
    """A result that was loaded from its folder holds no map, and one from the first release no profile."""
    return bool(result._outcome.map_parts()) if kind == "map" else kind != "profile" or kind in result.tables


def draw(result: ResultTables, kind: str | None, ax: Axes | None, style: dict[str, Any]) -> Axes:
    kinds = kinds_of(result)
    if not kinds:
        raise UsageError(f"a result of {result.record['command']} has no tables, and so nothing to plot")
    if kind is None:
        kind = next(name for name in kinds if _is_at_hand(name, result))
    if kind not in kinds:
        raise UsageError(f"this result has no plot {kind!r}; it has {', '.join(map(repr, kinds))}")
    if ax is not None:
        kinds[kind](result, ax, **style)
        return ax
    pyplot = require("matplotlib.pyplot")
    figure, new = pyplot.subplots(figsize=(8, 5.5) if kind.endswith("map") else (5, 3.8), layout="constrained")
    try:
        return draw(result, kind, new, style)
    except BaseException:
        pyplot.close(figure)
        raise
