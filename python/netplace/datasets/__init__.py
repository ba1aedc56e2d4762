"""Public data to try netplace on. It is downloaded on first use, checked against its hash, and kept.

Two environment variables change where from and where to:

- `NETPLACE_DATASETS_URL`: a mirror that has the files under their own names.
- `NETPLACE_DATASETS_CACHE`: the folder that keeps them. By default it is `netplace` in your system's cache.
"""

from ._brightkite import Brightkite, brightkite

__all__ = ["Brightkite", "brightkite"]
