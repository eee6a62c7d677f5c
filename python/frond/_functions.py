"""Rendering a scene, and asking about it."""

import json
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _frond
from ._errors import warn
from ._progress import Progress, following
from ._scene import FilePath, Scene, inner, written


@dataclass(frozen=True)
class Report:
    """How a render went."""

    __module__ = "frond"

    error: float | None
    """The error of the field, in the unit of its tolerance; `None` if it is not known."""
    bound: bool
    """Whether that is a bound, and not an estimate."""
    samples: int
    notes: list[str]


def report(text: str) -> Report:
    found = Report(**json.loads(text))
    warn(found.notes)
    return found


def picture(data: object, size: tuple[int, int]) -> NDArray[np.uint8]:
    return np.asarray(data, np.uint8).reshape(*size[::-1], 4)


def raw_field(scene: Scene, progress: Progress = None) -> tuple[NDArray[np.float32], Report]:
    """As `values`, with their stated error."""
    with following(progress) as tell:
        data, text = _frond.values(inner(scene), tell)
    return np.asarray(data, np.float32).reshape(scene.size[::-1]), report(text)


def values(scene: Scene, progress: Progress = None) -> NDArray[np.float32]:
    """The field as in a .npy file: shape (height, width), with row 0 at the top."""
    return raw_field(scene, progress)[0]


def render(scene: Scene, progress: Progress = None) -> NDArray[np.uint8]:
    """The picture in sRGB with straight alpha: shape (height, width, 4)."""
    with following(progress) as tell:
        data, text = _frond.render(inner(scene), tell)
    report(text)
    return picture(data, scene.size)


def save(scene: Scene, path: FilePath, progress: Progress = None) -> Report:
    """Renders to a file of any format of `frond render`. An interrupted call resumes."""
    with following(progress) as tell:
        text = _frond.save(inner(scene), path, tell)
    return report(text)


def info(scene: Scene) -> dict[str, Any]:
    """Contraction, bounds, weights and dimension, with the keys of `frond info --json`."""
    facts: dict[str, Any] = json.loads(_frond.info(inner(scene)))
    return facts


def probe(scene: Scene, at: object) -> dict[str, Any]:
    """Every field at the point `at`, in f64, with the keys of `frond probe --json`."""
    text, notes = _frond.probe(inner(scene), written(at, "the point"))
    warn(notes)
    return {key: math.inf if own == "inf" else own for key, own in json.loads(text).items()}


def builtin_names() -> list[str]:
    """The names of the built-in scenes."""
    return _frond.builtin_names()


def entries(path: FilePath) -> list[str]:
    """The names of the scenes in a file."""
    return _frond.entries(path)


def devices() -> list[str]:
    """A line about each adapter, the likely fastest first."""
    return _frond.devices()


def use_device(which: str | int) -> str:
    """Renders from now on with an adapter, by a part of its line or its index in `devices()`."""
    return _frond.use_device(which if isinstance(which, str) else str(which + 1))
