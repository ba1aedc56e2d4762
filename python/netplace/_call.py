"""From a function's arguments to a finished job."""

from __future__ import annotations

import json
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from . import _native
from ._dask import Cluster
from ._errors import NetplaceNote, NetplaceWarning, UsageError
from ._given import Given
from ._inputs import Inputs, take_inputs
from ._keywords import to_json
from ._labels import Originals
from ._options import check_keywords

REQUIRED = {"expect": "q", "calibrate": "q", "compare": "ties", "spread": "gamma"}
"""Elsewhere None stands for the default. These have none."""


def run(function: str, arguments: Mapping[str, Any], rarer: Any) -> tuple[_native.Outcome, Originals, Originals]:
    """Runs the job of a function, given its `locals()` and the TypedDict of its `**options`."""
    named = {key: value for key, value in arguments.items() if key not in ("self", "__class__", "options", "_")}
    check_keywords(function, arguments["options"], [*named, *rarer.__optional_keys__])
    options = {**named, **arguments["options"]}
    if function in REQUIRED and options[REQUIRED[function]] is None:
        raise UsageError(f"{REQUIRED[function]} cannot be None, since {function} has no default for it")
    client, progress = options.pop("client", None), options.pop("progress", False)
    command = "prepare" if function in ("Network", "Places") else function

    inputs = take_inputs(command, options, client)
    with _cluster(client, inputs, options) as cluster, _progress(progress) as show:
        finished = _native.run(to_json({"command": command, **options}), inputs.given, cluster, show)
    record = json.loads(finished.record())
    for notice in _new_notices(record["notices"], inputs.given):
        level = NetplaceWarning if notice in record["warnings"] else NetplaceNote
        warnings.warn(finished.in_python(notice), level, stacklevel=3)
    inputs.places.settle(finished.id_column())
    return finished, inputs.nodes, inputs.places


def _new_notices(notices: list[str], given: Given) -> list[str]:
    """Those of a `Network` or `Places` were shown when it was built."""
    shown = set()
    for earlier in (given.people, given.map):
        if isinstance(earlier, _native.Outcome):
            shown.update(json.loads(earlier.record())["notices"])
    return [notice for notice in notices if notice not in shown]


@contextmanager
def _cluster(client: Any, inputs: Inputs, options: Mapping[str, Any]) -> Iterator[Cluster | None]:
    if client is None:
        yield None
        return
    cluster = Cluster(client, inputs.parts, options.get("a_file", {}), inputs.nodes)
    try:
        yield cluster
    finally:
        cluster.close()


@contextmanager
def _progress(wanted: Any) -> Iterator[Callable[[str, int, int], object] | None]:
    width = 0

    def show(stage: str, done: int, total: int) -> None:
        nonlocal width
        line = f"{stage} {100 * done // total}%" if total else stage
        print(f"\r{line:{width}}", end="", file=sys.stderr, flush=True)
        width = max(width, len(line))

    try:
        yield wanted if callable(wanted) else show if wanted else None
    finally:
        if width:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)
