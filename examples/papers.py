"""Redraws a figure from each of the papers that frond follows: python papers.py [OUT.png]"""

import sys

import frond
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle

SIZE = (480, 480)


def potential(axes: Axes) -> None:
    """Lines of equal potential around the gasket."""
    corners = np.array([[0, 0], [1, 0], [0.5, np.sqrt(3) / 2]])
    scene = frond.Scene.from_maps([np.eye(2) / 2] * 3, corners / 2)
    scene = scene.replace(size=SIZE, center=(0.5, 0.35), span=1.8)
    field = frond.values(scene.replace(field="potential"))
    axes.contourf(field, 24, extent=scene.extent, origin="upper", cmap="YlGnBu")
    mass = np.ma.masked_equal(frond.values(scene) > 0, False)
    axes.imshow(mass, extent=scene.extent, cmap="autumn_r", zorder=2)
    axes.set_title("Hepting, Prusinkiewicz and Saupe §5: potential")


def distance(axes: Axes) -> None:
    """The distance to the dragon, and the nearest point to one place."""
    scene = frond.Scene("dragon").replace(size=SIZE, field="distance")
    axes.imshow(np.sqrt(frond.values(scene)), extent=scene.extent, cmap="magma")
    left, right, bottom, top = scene.extent
    at = (0.8 * left + 0.2 * right, 0.1 * bottom + 0.9 * top)
    axes.plot(*np.transpose([at, frond.probe(scene, at)["nearest"]]), "wo-")
    axes.set_title("Hepting §3: distance")


def bounds(axes: Axes) -> None:
    """Rice's ball beside Hart and DeFanti's."""
    scene = frond.Scene("fern").replace(size=SIZE)
    facts = frond.info(scene)
    axes.imshow(frond.values(scene) > 0, extent=scene.extent, cmap="Greys")
    balls = [("ball", "Rice", "C0"), ("hart_defanti_ball", "Hart and DeFanti", "C1")]
    for key, label, color in balls:
        ball = facts[key]
        axes.add_patch(Circle(ball["center"], ball["radius"], fill=False, color=color, label=label))
    axes.use_sticky_edges = False
    axes.autoscale()
    axes.legend(loc="lower right")
    axes.set_title("Rice §4: bounding balls")


def takagi(axes: Axes) -> None:
    """Takagi's function as an attractor, under the first partial sums of its series."""
    scene = frond.Scene.from_maps(
        [[[0.5, 0], [0.5, 0.5]], [[0.5, 0], [-0.5, 0.5]]], [[0.0, 0.0], [0.5, 0.5]]
    ).replace(size=SIZE)
    x, total = np.linspace(0, 1, 513), np.zeros(513)
    for k in range(4):
        total = total + np.abs(2**k * x - np.round(2**k * x)) / 2**k
        axes.plot(x, total, linewidth=0.7)
    axes.imshow(frond.values(scene) > 0, extent=scene.extent, cmap="Greys")
    axes.set_title("Kocić: Takagi's function")


def dive(axes: Axes) -> None:
    """Four frames of a zoom that no 64-bit number could hold."""
    scene = frond.Scene("dragon").replace(size=(240, 240), frames=4)
    a, b, c, d = frond.frames(scene, zoom="1e900")
    axes.imshow(np.vstack([np.hstack([a, b]), np.hstack([c, d])]))
    axes.set_axis_off()
    axes.set_title("Wijnja §5: zoom 1, 1e300, 1e600 and 1e900")


def spheres(axes: Axes) -> None:
    """An attractor in space, ray-traced as spheres."""
    axes.imshow(frond.render(frond.Scene("tetrahedron-spheres").replace(size=SIZE)))
    axes.set_axis_off()
    axes.set_title("Hepting §2.7.4: ray-traced spheres")


def main() -> None:
    figure, grid = plt.subplots(2, 3, figsize=(13.5, 9), layout="constrained")
    drawings = [potential, distance, spheres, bounds, takagi, dive]
    for draw, axes in zip(drawings, grid.flat, strict=True):
        draw(axes)
    figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "papers.png")


if __name__ == "__main__":
    main()
