"""The frames of an animation."""

import os
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _frond
from ._errors import InputError, warn
from ._functions import picture, report
from ._progress import Progress, following
from ._scene import FilePath, Scene, inner, written
from ._workers import WORKERS_SHARE, ignore, results


class Animation:
    """A sequence of pictures as `render` gives them. Each is rendered when it is asked for."""

    __module__ = "frond"

    def __init__(self, scene: Scene, zoom: object = None, spin: bool = False) -> None:
        """The scene's keyframes, with a dive by the factor `zoom`; or with `spin` a flame's loop."""
        if spin and zoom is not None:
            raise InputError("`spin` makes a loop, so it takes no `zoom`")
        factor = None if zoom is None else written(zoom, "`zoom`").strip('"')
        self._inner = _frond.Animation(inner(scene), factor, spin)
        self._size = scene.size
        self._arguments = scene, factor, spin
        if not self._inner.moves() and not spin:
            raise InputError("the scene has no keyframes; give `zoom` for a dive, or `spin`")

    @property
    def fps(self) -> float:
        return self._inner.fps()

    def scene(self, frame: int) -> Scene:
        """The scene of one frame, such as for its `values`."""
        return Scene._of(self._inner.scene(range(len(self))[frame]))

    def save(
        self, path: FilePath, progress: Progress = None, *, executor: Executor | None = None
    ) -> None:
        """Writes a .gif, .mp4, .webm or `frames/%04d.png`. An interrupted call resumes.

        The workers of a `concurrent.futures` `executor` take a frame at a time.
        """
        with following(progress) as tell:
            if executor is None:
                notes = _frond.save_animation(self._inner, path, tell)
            else:
                notes = self._gather(path, executor, lambda x: tell(WORKERS_SHARE * x))
                notes += _frond.save_animation(self._inner, path, lambda _: tell(WORKERS_SHARE))
        warn(list(dict.fromkeys(notes)))

    def _gather(
        self, path: FilePath, executor: Executor, tell: Callable[[float], object]
    ) -> list[str]:
        """Puts the frames that are missing where `save` finds them. Returns their notes."""
        missing, notes = self._inner.missing_frames(path), []
        calls = ((self, os.fspath(path), frame) for frame, _ in missing)
        for index, (data, of_frame) in results(executor, _frame_file, calls, tell):
            file = missing[index][1]
            file.parent.mkdir(parents=True, exist_ok=True)
            unfinished = file.with_name(f".frond-{file.name}.part")
            unfinished.write_bytes(data)
            unfinished.replace(file)
            notes += of_frame
        return notes

    def __reduce__(self) -> tuple[Any, ...]:
        return Animation, self._arguments

    def __len__(self) -> int:
        return self._inner.frames()

    def __getitem__(self, frame: int) -> NDArray[np.uint8]:
        with following(None) as tell:
            return self._render(range(len(self))[frame], tell)

    def _render(self, frame: int, tell: Callable[[float], object]) -> NDArray[np.uint8]:
        data, text = _frond.frame(self._inner, frame, tell)
        report(text)
        return picture(data, self._size)

    def __iter__(self) -> Iterator[NDArray[np.uint8]]:
        return (self[frame] for frame in range(len(self)))


def _frame_file(animation: Animation, path: str, frame: int) -> tuple[bytes, list[str]]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "frame.png")
        notes = _frond.save_frame(animation._inner, path, frame, file)
        return file.read_bytes(), notes


def _frame_pixels(animation: Animation, frame: int) -> tuple[NDArray[np.uint8], str]:
    data, text = _frond.frame(animation._inner, frame, ignore)
    return picture(data, animation._size).copy(), text


def frames(
    scene: Scene,
    zoom: object = None,
    spin: bool = False,
    progress: Progress = None,
    *,
    executor: Executor | None = None,
) -> NDArray[np.uint8]:
    """All the pictures of an `Animation` at once: shape (frames, height, width, 4)."""
    animation = Animation(scene, zoom, spin)
    count = len(animation)
    pictures = np.empty((count, *scene.size[::-1], 4), np.uint8)
    with following(progress) as tell:
        if executor is not None:
            calls = ((animation, frame) for frame in range(count))
            for frame, (pixels, text) in results(executor, _frame_pixels, calls, tell):
                pictures[frame] = pixels
                report(text)
            return pictures
        for frame in range(count):

            def of_all(fraction: float, frame: int = frame) -> object:
                return tell((frame + fraction) / count)

            pictures[frame] = animation._render(frame, of_all)
            of_all(1.0)
    return pictures
