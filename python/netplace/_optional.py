"""Packages that only some features need."""

from importlib import import_module
from typing import Any


def require(module: str, extra: str = "plot") -> Any:
    """The module, or an error that names the extra of netplace that installs it."""
    try:
        return import_module(module)
    except ImportError as error:
        package = module.partition(".")[0]
        raise ImportError(f"this needs {package}: pip install {package}, or install netplace[{extra}]") from error
