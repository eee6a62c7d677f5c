"""The frames of an animation."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from . import _frond
from ._errors import InputError, warn
from ._functions import picture, report
from ._progress import Progress, following
from ._scene import FilePath, Scene, inner, written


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
        if not self._inner.moves() and not spin:
            raise InputError("the scene has no keyframes; give `zoom` for a dive, or `spin`")

    @property
    def fps(self) -> float:
        return self._inner.fps()

    def scene(self, frame: int) -> Scene:
        """The scene of one frame, such as for its `values`."""
        return Scene._of(self._inner.scene(range(len(self))[frame]))

    def save(self, path: FilePath, progress: Progress = None) -> None:
        """Writes a .gif, .mp4, .webm or `frames/%04d.png`. An interrupted call resumes."""
        with following(progress) as tell:
            notes = _frond.save_animation(self._inner, path, tell)
        warn(notes)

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


def frames(
    scene: Scene, zoom: object = None, spin: bool = False, progress: Progress = None
) -> NDArray[np.uint8]:
    """All the pictures of an `Animation` at once: shape (frames, height, width, 4)."""
    animation = Animation(scene, zoom, spin)
    count = len(animation)
    pictures = np.empty((count, *scene.size[::-1], 4), np.uint8)
    with following(progress) as tell:
        for frame in range(count):

            def of_all(fraction: float, frame: int = frame) -> object:
                return tell((frame + fraction) / count)

            pictures[frame] = animation._render(frame, of_all)
            of_all(1.0)
    return pictures
