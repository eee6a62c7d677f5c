"""Points, probes, masses and dimensions, on a system where all of them are known."""

from fractions import Fraction

import frond
import numpy as np
import pytest

THIRD = [[Fraction(1, 3), 0], [0, "1/3"]]
CORNERS = np.array([[0, 0], [2, 0], [0, 2], [2, 2]])
WEIGHTS = np.array([0.1, 0.2, 0.3, 0.4])
DUST = frond.Scene.from_maps([THIRD] * 4, CORNERS * Fraction(1, 3), WEIGHTS)


def test_exact_maps_hold_at_any_zoom_and_a_view_has_its_share_of_the_mass():
    # The last map's fixed point is (1, 1) only if the thirds are exact.
    for power in [2, 100]:
        middle = 1 - Fraction(1, 2 * 3**power)
        view = DUST.replace(size=(32, 32), center=(middle, middle), span=f"1.5 / 3^{power}")
        assert frond.raw_field(view)[1].mass == pytest.approx(0.4**power, rel=0.01, abs=0)
    for bad in ["one third", None, 1j]:
        with pytest.raises(frond.InputError):
            frond.Scene.from_maps([THIRD], [[bad, Fraction(1, 2)]])


def test_points_lie_at_their_addresses():
    positions, addresses = frond.points(DUST, 20_000, depth=10)
    digits = CORNERS[addresses - 1] * 3.0 ** -np.arange(1, 11)[:, None]
    assert np.abs(positions - digits.sum(axis=1)).max() < 1.01 * 3.0**-10
    assert np.bincount(addresses[:, 0])[1:] / 20_000 == pytest.approx(WEIGHTS, abs=0.015)
    assert frond.points(frond.Scene("menger"), 0, depth=0).positions.shape == (0, 3)


def test_a_probe_takes_an_array_and_a_choice_of_fields():
    at = np.random.default_rng(1).uniform(-3, 0, (3, 100, 2))
    found = frond.probe(DUST, at, fields="distance")
    assert set(found) == {"at", "distance", "distance_pixels", "nearest", "address"}
    assert found["distance"] == pytest.approx(np.hypot(*at.T).T, abs=1e-9)
    assert found["nearest"].shape == (3, 100, 2) and (found["address"][..., :5] == 1).all()
    many, one = frond.probe(DUST, [[0.5, 0.25], [0, 0]]), frond.probe(DUST, (0.5, 0.25))
    assert set(many) == set(one) and many["escape_discrete"][1] == np.inf
    assert all(many[key][0] == one[key] for key in ["measure", "escape", "potential"])
    assert frond.probe(DUST, np.empty((0, 2)))["nearest"].shape == (0, 2)
    for points, fields in [([[0, 0, 0]], None), ([[0, np.nan]], None), ([[0, 0]], "depth")]:
        with pytest.raises(frond.InputError):
            frond.probe(DUST, points, fields)


def test_generalised_dimensions_are_those_of_theory():
    q = np.array([-2, 0, 2, 5])
    exact = np.log((WEIGHTS[:, None] ** q).sum(axis=0)) / np.log(3) / (1 - q)
    closed = frond.generalised_dimensions(DUST, q)
    assert closed.values == pytest.approx(exact) and not closed.spreads.any()
    for boxes in [frond.box_counts(DUST), frond.box_counts(DUST.replace(samples=5e7), True)]:
        assert boxes.dimensions(q).values == pytest.approx(exact, abs=0.15)
        assert boxes.entropies(0) == pytest.approx(np.log(boxes.counts))
