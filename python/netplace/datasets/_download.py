"""Published files, through a cache."""

from __future__ import annotations

import os
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .._errors import InputError, MissingFileError, OutputError, UsageError
from .._optional import require


class Published(NamedTuple):
    url: str
    sha256: str

    @property
    def name(self) -> str:
        return self.url.rpartition("/")[2]


def fetch(files: Sequence[Published]) -> list[Path]:
    """The cached copy of each. One that is missing or damaged is downloaded."""
    with warnings.catch_warnings():
        # In a notebook, importing pooch can complain of a progress bar that is not used here.
        warnings.filterwarnings("ignore", "IProgress not found")
        pooch = require("pooch", "datasets")
    mirror = os.environ.get("NETPLACE_DATASETS_URL", "").rstrip("/")
    folder = Path(os.environ.get("NETPLACE_DATASETS_CACHE") or pooch.os_cache("netplace")).expanduser()
    if mirror and not mirror.startswith(("http://", "https://")):
        raise UsageError(f"NETPLACE_DATASETS_URL is {mirror}; it must begin with http:// or https://")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OutputError(f"cannot make {folder} for the downloads; set NETPLACE_DATASETS_CACHE to another") from error
    for file in files:
        url = f"{mirror}/{file.name}" if mirror else file.url
        try:
            pooch.retrieve(url, f"sha256:{file.sha256}", file.name, folder)
        except OSError as error:
            status = getattr(getattr(error, "response", None), "status_code", "")
            cause = f"{type(error).__name__} {status}".strip()
            lacking = [each for each in files if not _is_cached(each, folder)]
            raise MissingFileError(
                f"could not download {url} ({cause}). Download these by other means, put them in "
                f"{folder}, and call this again:" + "".join(f"\n  {each.url}" for each in lacking)
            ) from error
        except ValueError as error:
            raise InputError(
                f"{url} is not the file that was published, whose SHA-256 is {file.sha256}, and it was not kept; "
                f"try again, or put a true copy in {folder}"
            ) from error
    return [folder / file.name for file in files]


def _is_cached(file: Published, folder: Path) -> bool:
    path = folder / file.name
    return path.is_file() and bool(require("pooch", "datasets").file_hash(str(path)) == file.sha256)
