"""The measure and the fields as numbers: points, probes, box counts and generalised dimensions."""

import json
import math
import operator
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _frond
from ._errors import InputError, warn
from ._scene import Scene, inner, real_array, written

PROBE_KEYS = {
    "measure": ["measure"],
    "distance": ["distance", "distance_pixels", "nearest", "address"],
    "escape": [
        "escape",
        "escape_discrete",
        "escape_continuous",
        "escape_weighted",
        "escape_center",
        "escape_radius",
    ],
    "potential": ["potential", "potential_error"],
}
"""What a probe gives of each field."""
VECTOR_KEYS = {"nearest", "address", "escape_center"}
PROBES_A_CALL = 256
"""Python sees an interrupt between two calls."""


class Points(NamedTuple):
    """Points of the measure."""

    positions: NDArray[np.float64]
    """In world coordinates: shape (count, 2), or (count, 3) in space."""
    addresses: NDArray[np.uint32]
    """The maps' numbers from 1, as `address` takes them: shape (count, depth)."""


def points(scene: Scene, count: int, depth: int = 8) -> Points:
    """Independent points of an affine system's measure, from the scene's `seed`."""
    count, depth = operator.index(count), operator.index(depth)
    if not 0 <= min(count, depth) <= max(count, depth) < 2**32:
        raise InputError(f"the count and the depth must be from 0 to 2**32, not {count}, {depth}")
    positions, addresses = _frond.points(inner(scene), count, depth)
    return Points(
        np.asarray(positions, np.float64).reshape(count, 3)[:, : inner(scene).space()],
        np.asarray(addresses, np.uint32).reshape(count, depth) + np.uint32(1),
    )


def probe(scene: Scene, at: object, fields: str | Iterable[str] | None = None) -> dict[str, Any]:
    """The `fields` at the point `at`, in f64, with the keys of `frond probe --json`.

    For an array of points, of shape (..., 2) or (..., 3), each key has an array. A missing value
    is NaN there, and an address ends in zeros.
    """
    names = [fields] if isinstance(fields, str) else list(PROBE_KEYS if fields is None else fields)
    if unknown := [name for name in names if name not in PROBE_KEYS]:
        raise InputError(f"a probe has no field {unknown[0]!r}; it has {', '.join(PROBE_KEYS)}")
    keys = {name: PROBE_KEYS[name] for name in names}
    if np.asarray(at, object).ndim >= 2:
        return _probe_array(scene, real_array(at, "points"), keys)
    text, notes = _frond.probe(inner(scene), written(at, "the point"))
    warn(notes)
    wanted = {"at", *(key for of_field in keys.values() for key in of_field)}
    found = json.loads(text).items()
    return {key: math.inf if value == "inf" else value for key, value in found if key in wanted}


def _probe_array(
    scene: Scene, at: NDArray[np.float64], keys: dict[str, list[str]]
) -> dict[str, Any]:
    space = inner(scene).space()
    if at.shape[-1] != space:
        raise InputError(f"the points need shape (..., {space}), not {at.shape}")
    if not np.isfinite(at).all():
        index = np.argwhere(~np.isfinite(at))[0, :-1].tolist()
        raise InputError(f"the point at {index} is not finite")
    rows = at.reshape(-1, space)
    blocks: dict[str, list[NDArray[np.float64]]] = {}
    notes: dict[str, None] = {}
    for start in range(0, max(len(rows), 1), PROBES_A_CALL):
        some = rows[start : start + PROBES_A_CALL]
        columns, more = _frond.probe_points(
            inner(scene), some.ravel().tolist(), space, list(keys.items())
        )
        notes.update(dict.fromkeys(more))
        for key, numbers, width in columns:
            blocks.setdefault(key, []).append(np.asarray(numbers).reshape(len(some), width))
    warn(list(notes))
    found: dict[str, Any] = {"at": at}
    for key, parts in blocks.items():
        least = space if key in VECTOR_KEYS - {"address"} else 0
        width = max(least, *(part.shape[1] for part in parts))
        gaps = [((0, 0), (0, width - part.shape[1])) for part in parts]
        table = np.concatenate(
            [np.pad(part, gap, constant_values=np.nan) for part, gap in zip(parts, gaps)]
        )
        table = table.reshape(at.shape[:-1] + ((width,) if key in VECTOR_KEYS else ()))
        found[key] = np.nan_to_num(table).astype(np.uint32) if key == "address" else table
    return found


class Dimensions(NamedTuple):
    """Generalised dimensions, in the shape of their orders."""

    values: NDArray[np.float64]
    spreads: NDArray[np.float64]
    """0 where theory gives the value. Else how far the slope varies: a guide, and no bound."""


def _orders(q: ArrayLike) -> NDArray[np.float64]:
    orders = real_array(q, "orders")
    if np.isnan(orders).any():
        raise InputError("an order q cannot be NaN")
    return orders


class BoxCounts:
    """The mass in the boxes of ever finer grids; see `box_counts`."""

    __module__ = "frond"

    def __init__(self, counts: _frond.BoxCounts) -> None:
        self._inner = counts

    @property
    def sides(self) -> NDArray[np.float64]:
        """The side of each grid's boxes in world units, from the coarsest on."""
        return np.array(self._inner.sides())

    @property
    def counts(self) -> NDArray[np.int64]:
        """The boxes of each grid that hold any mass."""
        return np.array(self._inner.counts(), np.int64)

    def entropies(self, q: float) -> NDArray[np.float64]:
        """Each grid's Rényi entropy of order `q`, in nats."""
        return np.array(self._inner.entropies(float(_orders(q))))

    def dimensions(self, q: ArrayLike) -> Dimensions:
        """D_q: the slope of the entropies against ln(1 / side)."""
        orders = _orders(q)
        found = np.array([self._inner.dimension(order) for order in orders.ravel().tolist()])
        values, spreads = found.reshape(-1, 2).T
        return Dimensions(values.reshape(orders.shape), spreads.reshape(orders.shape))


def box_counts(scene: Scene, in_view: bool | None = None) -> BoxCounts:
    """Counts over the whole attractor of an affine system, from the exact masses of its pieces.

    With `in_view`, which is the default for any other system, they are those of the rendered
    measure in the scene's view.
    """
    is_affine = inner(scene).kind() == "affine"
    return BoxCounts(_frond.BoxCounts(inner(scene), not is_affine if in_view is None else in_view))


def generalised_dimensions(scene: Scene, q: ArrayLike) -> Dimensions:
    """D_q of the measure: exact for similarities that do not overlap, else from `box_counts`."""
    orders = _orders(q)
    exact = _frond.exact_dimensions(inner(scene), orders.ravel().tolist())
    if exact is None:
        return box_counts(scene).dimensions(orders)
    return Dimensions(np.reshape(exact, orders.shape), np.zeros(orders.shape))
