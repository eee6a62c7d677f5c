"""A GPU rendering engine for iterated function systems.

>>> import frond
>>> scene = frond.Scene("dragon").replace(size=(96, 64), field="distance")
>>> frond.values(scene).shape
(64, 96)
"""

from . import _frond
from ._animation import Animation, frames
from ._errors import DeviceError, Error, InputError, Note, OutputError
from ._functions import (
    Report,
    builtin_names,
    devices,
    entries,
    info,
    probe,
    raw_field,
    render,
    save,
    use_device,
    values,
)
from ._scene import Scene

__version__ = _frond.VERSION
__all__ = [
    "Animation",
    "DeviceError",
    "Error",
    "InputError",
    "Note",
    "OutputError",
    "Report",
    "Scene",
    "builtin_names",
    "devices",
    "entries",
    "frames",
    "info",
    "probe",
    "raw_field",
    "render",
    "save",
    "use_device",
    "values",
]
