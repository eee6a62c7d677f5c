"""What frond raises, and what it warns of."""

import inspect
import warnings
from collections.abc import Iterable


class Error(Exception):
    """Any of frond's errors."""

    __module__ = "frond"


class InputError(Error, ValueError):
    """A scene, a file or an argument is not valid."""

    __module__ = "frond"


class DeviceError(Error, RuntimeError):
    """There is no adapter, or the device failed."""

    __module__ = "frond"


class OutputError(Error, OSError):
    """A file cannot be written."""

    __module__ = "frond"


class Note(UserWarning):
    """Something to know about a result, such as a tolerance that was not reached."""

    __module__ = "frond"


def warn(notes: Iterable[str]) -> None:
    """Gives each note as a warning at the line that called frond."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for note in notes:
        warnings.warn(note, Note, stacklevel=level)
