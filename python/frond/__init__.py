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
    merge,
    raw_field,
    render,
    save,
    use_device,
    values,
)
from ._measure import (
    BoxCounts,
    Dimensions,
    Points,
    box_counts,
    generalised_dimensions,
    points,
    probe,
)
from ._scene import Scene

__version__ = _frond.VERSION
__all__ = [
    "Animation",
    "BoxCounts",
    "DeviceError",
    "Dimensions",
    "Error",
    "InputError",
    "Note",
    "OutputError",
    "Points",
    "Report",
    "Scene",
    "box_counts",
    "builtin_names",
    "devices",
    "entries",
    "frames",
    "generalised_dimensions",
    "info",
    "merge",
    "points",
    "probe",
    "raw_field",
    "render",
    "save",
    "use_device",
    "values",
]
