"""What netplace raises and warns of."""

import warnings


class NetplaceError(Exception):
    """The base of all errors from netplace."""


class UsageError(NetplaceError, ValueError):
    """The call is wrong, whatever the data holds."""


class InputError(NetplaceError, ValueError):
    """The data cannot be used as it is."""


class MissingFileError(InputError, FileNotFoundError):
    """An input does not exist."""


class OutputError(NetplaceError, OSError):
    """A result cannot be written. Nothing was changed."""


class MemoryLimitError(NetplaceError, MemoryError):
    """The work does not fit in `max_memory`."""


class NetplaceWarning(UserWarning):
    """The answer may not be the one that you meant to ask for. `strict=True` raises an error instead."""


class NetplaceNote(NetplaceWarning):
    """Something routine was decided or merged. Notes are hidden, and stay in a result's `notices`.

    To see them as they come, call `warnings.simplefilter("always", netplace.NetplaceNote)`.
    """


# It comes last, so that any filter of the user's outranks it.
warnings.filterwarnings("ignore", category=NetplaceNote, append=True)
