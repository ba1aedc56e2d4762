"""What netplace raises and warns of."""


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
    """A notice of something that was decided, merged or left out."""
