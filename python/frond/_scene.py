"""Scenes, and the conversion of Python's values to theirs."""

from __future__ import annotations

import json
import math
import numbers
import os
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _frond
from ._errors import InputError, warn
from ._progress import following

FilePath = str | os.PathLike[str]

Recipe = tuple[str, tuple[list[tuple[str, str]], ...]]
"""The name of a built-in scene, and each set of changes since."""

LONGEST_RECIPE = 32

NOTEBOOK_SIDE = 640
"""The most pixels along the picture that a notebook shows."""


def written(value: object, what: str) -> str:
    """`value` as `--set` takes it."""
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    return value if isinstance(value, str) else "" if value is None else _toml(value, what)


def _toml(value: object, what: str, depth: int = 8) -> str:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str | bool):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, int) and abs(value) < 2**63:
        return str(value)
    # Text keeps all the digits that a deep zoom needs.
    if isinstance(value, numbers.Rational | Decimal):
        return json.dumps(str(value))
    if isinstance(value, float):
        if not math.isfinite(value):
            raise InputError(f"{what} must be finite, not {value}")
        return repr(value)
    if isinstance(value, Mapping) and depth:
        pairs = (
            f"{json.dumps(str(key))} = {_toml(own, what, depth - 1)}" for key, own in value.items()
        )
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list | tuple) and depth:
        return f"[{', '.join(_toml(item, what, depth - 1) for item in value)}]"
    raise InputError(f"{what} cannot be a {type(value).__name__}")


def real_array(value: object, what: str) -> NDArray[np.float64]:
    try:
        return np.asarray(value).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError) as error:
        raise InputError(f"the {what} must be an array of real numbers: {error}") from None


def _entries(value: object, what: str) -> NDArray[Any]:
    """Real numbers; or as text, if any of them is exact in a way that a float is not."""
    try:
        items = np.asarray(value, object)
    except ValueError:
        return real_array(value, what)
    if not any(isinstance(item, str | Fraction | Decimal) for item in items.flat):
        return real_array(value, what)
    if any(not isinstance(item, str | numbers.Real | Decimal) for item in items.flat):
        raise InputError(f"the {what} must be an array of numbers, fractions or expressions")
    return np.array([str(item) for item in items.flat]).reshape(items.shape)


class Scene:
    """Everything that decides a picture. A scene never changes: `replace` gives a new one."""

    __module__ = "frond"
    _inner: _frond.Scene
    _recipe: Recipe | None = None

    def __init__(self, source: FilePath, entry: str | int | None = None) -> None:
        """A built-in scene by its name, or one from a file as `open` reads it."""
        bare = isinstance(source, str) and Path(source).stem == source and entry is None
        builtin = bare and not os.path.isfile(source)
        scene = self.builtin(str(source)) if builtin else self.open(source, entry)
        self._inner, self._recipe = scene._inner, scene._recipe

    @classmethod
    def _of(cls, inner: _frond.Scene, recipe: Recipe | None = None) -> Scene:
        scene = cls.__new__(cls)
        scene._inner, scene._recipe = inner, recipe
        return scene

    @classmethod
    def builtin(cls, name: str) -> Scene:
        """One of `builtin_names()`."""
        return cls._of(_frond.Scene.builtin(name), (name, ()))

    @classmethod
    def open(cls, path: FilePath, entry: str | int | None = None, partial: bool = False) -> Scene:
        """Reads a file of any format that frond reads.

        `entry` is a name, or an index into `entries(path)`. With `partial`, what frond cannot draw
        is left out with a note, and is no error.
        """
        which = entry if isinstance(entry, str) else f"#{(entry or 0) + 1}"
        inner, count = _frond.Scene.open(path, which, partial)
        if entry is None and count > 1:
            warn([f"using `{inner.name()}`, the first of {count} entries; pick one with `entry`"])
        warn(inner.notes())
        return cls._of(inner)

    @classmethod
    def from_toml(cls, text: str) -> Scene:
        """Reads the text of a scene file."""
        return cls._of(_frond.Scene.from_toml(text))

    @classmethod
    def from_maps(cls, matrices: object, offsets: object, weights: object = None) -> Scene:
        """The maps `x -> matrix @ x + offset`: shapes (N, 2, 2) and (N, 2), or the same with 3.

        A `Fraction`, a `Decimal` or an expression such as `"sqrt(3)/4"` stays exact at any zoom.
        """
        linear, shifts = _entries(matrices, "matrices"), _entries(offsets, "offsets")
        if linear.shape[1:] not in [(2, 2), (3, 3)]:
            raise InputError(f"the matrices need shape (N, 2, 2) or (N, 3, 3), not {linear.shape}")
        if shifts.shape != linear.shape[:2]:
            raise InputError(f"the offsets need shape {linear.shape[:2]}, not {shifts.shape}")
        shares = None if weights is None else _entries(weights, "weights")
        if shares is not None and shares.shape != linear.shape[:1]:
            raise InputError(f"the weights need shape {linear.shape[:1]}, not {shares.shape}")
        arrays = [array for array in (linear, shifts, shares) if array is not None]
        is_exact = any(array.dtype.kind == "U" for array in arrays)
        flat = [array.astype(str if is_exact else float).ravel().tolist() for array in arrays]
        make = _frond.Scene.from_exact_maps if is_exact else _frond.Scene.from_maps
        flat_weights = None if shares is None else flat[2]
        return cls._of(make(linear.shape[1] == 3, flat[0], flat[1], flat_weights))

    def replace(self, keys: Mapping[str, object] | None = None, /, **named: object) -> Scene:
        """A new scene with these keys or parameters set, as `--set` does. `None` removes one.

        A key with dots goes in the mapping: `replace({"map.2.weight": 3}, palette="ocean")`.
        """
        changes = {key: written(own, f"`{key}`") for key, own in {**(keys or {}), **named}.items()}
        given = {key.removeprefix("view.").removeprefix("render.") for key in changes}
        # As with the flags of `frond render`, a key lifts what would overrule it.
        overruling = {
            "span": "view.zoom",
            "center": "view.address",
            "address": "view.center",
            "tolerance": "render.samples",
        }
        lifted = [
            (other, "")
            for key, other in overruling.items()
            if key in given and other.partition(".")[2] not in given and self.get(other)
        ]
        made = [*lifted, *changes.items()]
        recipe = None
        if self._recipe and len(self._recipe[1]) < LONGEST_RECIPE:
            recipe = self._recipe[0], (*self._recipe[1], made)
        return self._of(self._inner.replace(made), recipe)

    def zoom_to_minibrot(self) -> Scene:
        """A new scene that frames the minibrot of lowest period in this one's view."""
        return self._of(self._inner.zoom_to_minibrot())

    def get(self, key: str) -> str | None:
        """A key or parameter as it is written; `None` if it is left to its default."""
        return self._inner.get(key)

    def to_toml(self) -> str:
        """The text of a scene file."""
        return self._inner.to_toml()

    def save(self, path: FilePath) -> None:
        """Writes the scene itself as .toml, .ifs, .flame or .l. `frond.save` writes its picture."""
        warn(self._inner.save(path))

    @property
    def name(self) -> str:
        return self._inner.name()

    @property
    def size(self) -> tuple[int, int]:
        """The width and the height in pixels."""
        width, height = self._inner.size()
        return width, height

    @property
    def field(self) -> str:
        return self._inner.field()

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """Left, right, bottom and top in world coordinates, for matplotlib's `imshow`."""
        left, right, bottom, top = self._inner.extent()
        return left, right, bottom, top

    def _repr_png_(self) -> bytes:
        shrink = max(self.size) / NOTEBOOK_SIDE
        size = [max(1, round(side / shrink)) for side in self.size]
        small = self.replace(size=size) if shrink > 1 else self
        with tempfile.TemporaryDirectory() as folder, following(None) as tell:
            path = Path(folder, "scene.png")
            warn(json.loads(_frond.save(small._inner, path, tell, None, None))["notes"])
            return path.read_bytes()

    def __repr__(self) -> str:
        return f"<frond.Scene {self.name!r}: {self.field}, {self.size[0]}x{self.size[1]}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scene) and self.to_toml() == other.to_toml()

    def __hash__(self) -> int:
        return hash(self.to_toml())

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.to_toml(), self._recipe)


def _unpickled(text: str, recipe: Recipe | None) -> Scene:
    """A built-in scene gets no notes on its own keys, so it is made anew if that gives `text`."""
    if recipe:
        with suppress(InputError):
            made = reduce(_frond.Scene.replace, recipe[1], _frond.Scene.builtin(recipe[0]))
            if made.to_toml() == text:
                return Scene._of(made, recipe)
    return Scene.from_toml(text)


def inner(scene: Scene) -> _frond.Scene:
    if not isinstance(scene, Scene):
        raise TypeError(f"expected a frond.Scene, not {type(scene).__name__}")
    return scene._inner
