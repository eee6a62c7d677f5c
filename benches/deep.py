"""Deep views about random points of overlapping systems: their cost, and whether their error holds.

Each view is compared with the middle of one twice as wide, made with another seed.
"""

import json
import random
import statistics
import sys

import numpy as np
from common import FROND, SCRATCH, against, row, run, table

SIDE = 256


def view(scene: list[str], address: str, zoom: float, side: int, seed: int) -> tuple[float, float]:
    """Renders to deep.npy; returns the stated error and the seconds."""
    flags = f"--zoom {zoom} --size {side}x{side} --seed {seed} --quiet --json -o deep.npy"
    done = run([FROND, "render", *scene, "--address", address, *flags.split()])
    error = json.loads(done.output)["error"]
    return (2.0 if error is None else float(error)), done.seconds


def main() -> None:
    points = int(sys.argv[1]) if sys.argv[1:] else 4
    columns = ["median difference", "worst", "worst over the stated errors", "worst s over 1e3"]
    table(f"{points} random points, {SIDE}²", "scene", "zoom", *columns)
    for name in sys.argv[2:] or ["star", "fern"]:
        scene, lots = name.split(), random.Random(1)
        maps = json.loads(run([FROND, "info", *scene, "--json", "--quiet"]).output)["maps"]
        weights = [own["weight"] for own in maps]
        words = [lots.choices(range(1, len(maps) + 1), weights, k=2000) for _ in range(points)]
        addresses = [f"{' '.join(map(str, word))} (1 2)" for word in words]
        near = [view(scene, address, 1e3, SIDE, 0)[1] for address in addresses]
        for zoom in (1e12, 1e30, 1e100):
            differences, shares, costs = [], [], []
            for address, usual in zip(addresses, near, strict=True):
                error, seconds = view(scene, address, zoom, SIDE, 0)
                narrow = np.load(SCRATCH / "deep.npy")
                other, _ = view(scene, address, zoom / 2, 2 * SIDE, 1)
                middle = np.load(SCRATCH / "deep.npy")[
                    SIDE // 2 : -SIDE // 2, SIDE // 2 : -SIDE // 2
                ]
                differences.append(float(np.abs(narrow - middle / middle.sum()).sum()))
                shares.append(differences[-1] / (error + other))
                costs.append(seconds / usual)
            worst = against(max(differences), most=0.25), against(max(shares), most=1)
            row(name, zoom, statistics.median(differences), *worst, against(max(costs), most=4))


if __name__ == "__main__":
    main()
