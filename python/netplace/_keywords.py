"""Keywords as the JSON that the Rust side parses."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from ._errors import UsageError
from ._options import ReadOptions


def is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)


def to_json(options: dict[str, Any]) -> str:
    def plain(key: str, value: Any) -> Any:
        value = value.tolist() if isinstance(value, np.generic | np.ndarray | pd.Series) else value
        if isinstance(value, float) and not math.isfinite(value):
            raise UsageError(f"{key} is {value}, but it must be a finite number")
        if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
            value = int(value)  # As in runs=1e3.
        if isinstance(value, list | tuple | range):
            return list(value) if key == "export" else [plain(key, item) for item in value]
        if is_path(value):
            return os.fspath(value).split(",") if key == "export" else os.fspath(value)
        if not isinstance(value, bool | int | float | dict):
            raise UsageError(f"{key} cannot be a {type(value).__name__}")
        return str(value) if key == "max_memory" else value

    return json.dumps({key: plain(key, value) for key, value in options.items() if value is not None})


def group_reading(options: dict[str, Any], command: str) -> None:
    """`a_header` becomes `header` in the group `a_file`."""
    for key in list(options):
        role, _, name = key.rpartition("_")
        if (
            name in ReadOptions.__optional_keys__
            and (role or command == "inspect")
            and (value := options.pop(key)) is not None
        ):
            listed = name == "columns" and isinstance(value, Iterable) and not isinstance(value, str)
            options.setdefault(f"{role}_file" if role else "read", {})[name] = (
                ",".join(map(str, value)) if listed else value
            )
