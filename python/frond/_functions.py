"""Rendering a scene, and asking about it."""

import json
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _frond
from ._errors import InputError, warn
from ._progress import Progress, following
from ._scene import FilePath, Scene, inner
from ._workers import shared

WITHOUT_PIXELS = {".svg", ".stl", ".obj", ".ply"}
LONGEST_TIME = timedelta(days=365)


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
    new_samples: int = 0
    """Those of the samples that did not come from a film or a checkpoint."""
    log10_mass: float | None = None
    """For the values of a measure: log₁₀ of the view's share of the whole mass, as estimated."""

    @property
    def mass(self) -> float | None:
        """That share itself. It is 0 for a view too deep for a float."""
        return None if self.log10_mass is None else 10**self.log10_mass


def report(text: str, is_all_new: bool = False) -> Report:
    facts = json.loads(text)
    found = Report(**facts | ({"new_samples": facts["samples"]} if is_all_new else {}))
    warn(found.notes)
    return found


def picture(data: object, size: tuple[int, int]) -> NDArray[np.uint8]:
    return np.asarray(data, np.uint8).reshape(*size[::-1], 4)


def raw_field(
    scene: Scene,
    progress: Progress = None,
    *,
    executor: Executor | None = None,
    parts: int | None = None,
) -> tuple[NDArray[np.float32], Report]:
    """As `values`, with their stated error."""
    with following(progress) as tell, shared(scene, executor, parts, tell, True) as (work, rest):
        data, text = _frond.values(work, rest)
    field = np.asarray(data, np.float32).reshape(scene.size[::-1])
    return field, report(text, work is not inner(scene))


def values(
    scene: Scene,
    progress: Progress = None,
    *,
    executor: Executor | None = None,
    parts: int | None = None,
) -> NDArray[np.float32]:
    """The field as in a .npy file: shape (height, width), with row 0 at the top.

    The workers of a `concurrent.futures` `executor` share the work, in so many `parts`.
    """
    return raw_field(scene, progress, executor=executor, parts=parts)[0]


def render(
    scene: Scene,
    progress: Progress = None,
    *,
    executor: Executor | None = None,
    parts: int | None = None,
) -> NDArray[np.uint8]:
    """The picture in sRGB with straight alpha: shape (height, width, 4)."""
    with following(progress) as tell, shared(scene, executor, parts, tell, False) as (work, rest):
        data, text = _frond.render(work, rest)
    report(text)
    return picture(data, scene.size)


def save(
    scene: Scene,
    path: FilePath,
    progress: Progress = None,
    *,
    time: float | timedelta | None = None,
    part: tuple[int, int] | None = None,
    executor: Executor | None = None,
    parts: int | None = None,
) -> Report:
    """Renders to a file of any format of `frond render`. An interrupted call resumes.

    It takes samples for `time` seconds, or does only `part` (K, N) of the work, for `merge`.
    """
    seconds = time.total_seconds() if isinstance(time, timedelta) else time
    if seconds is not None and not 0 < seconds <= LONGEST_TIME.total_seconds():
        raise InputError(f"`time` must be above 0 seconds and at most a year, not {time}")
    limit = None if seconds is None else timedelta(seconds=seconds)
    suffix = Path(path).suffix.lower()
    if executor is not None:
        if limit or part or suffix in WITHOUT_PIXELS:
            raise InputError("an `executor` shares pixels and films, without `time` or `part`")
        inner(scene).check(path)
    raw, folder = None if suffix == ".film" else suffix == ".npy", Path(path).parent
    with following(progress) as tell, shared(scene, executor, parts, tell, raw, folder) as work:
        text = _frond.save(work[0], path, work[1], limit, part)
    return report(text, work[0] is not inner(scene))


def merge(parts: Iterable[FilePath]) -> Scene:
    """The scene of a render whose `parts` are these films. It needs them until it is rendered."""
    if isinstance(parts, str):
        raise TypeError("`parts` is a list of paths, not one path")
    return Scene._of(_frond.Scene.merge([Path(part) for part in parts]))


def info(scene: Scene) -> dict[str, Any]:
    """Contraction, bounds, weights and dimension, with the keys of `frond info --json`."""
    facts: dict[str, Any] = json.loads(_frond.info(inner(scene)))
    return facts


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
