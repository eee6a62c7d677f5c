"""A flame's measure in close views about random points of it, at 64² with default settings.

The arguments are flame files, of which the first flame counts; by default, five of frond's own.
Each centre is a pixel of the view before, drawn by its mass. The error is that between two seeds.
"""

import re
import resource
import statistics

import numpy as np
import tomllib
from common import SCRATCH, against, frond, row, table
from flames import sources

ZOOMS = (30, 300, 3000)
SIDE = 64
MOST_ERROR, MOST_SECONDS = 0.15, 20


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(center: np.ndarray, zoom: int, more: str) -> tuple[np.ndarray, float, float]:
    """The shares, their stated error, and the processor's seconds."""
    view = f"--center={center[0]:.12f},{center[1]:.12f} --zoom {zoom}"
    before = processor_seconds()
    printed = frond(f"render a.toml {view} {more} -o a.npy", runs=1).output
    stated = re.findall(r"estimated error ([\d.]+)", printed)
    shares = np.load(SCRATCH / "a.npy").astype(float)
    return shares, float(stated[-1]) if stated else 2.0, processor_seconds() - before


def main() -> None:
    columns = ["flame", "zoom", "error", "stated", "processor s"]
    table(f"Close views at {SIDE}² (targets: {MOST_ERROR}, {MOST_SECONDS} s)", *columns)
    random = np.random.default_rng(1)
    errors: dict[int, list[float]] = {zoom: [] for zoom in ZOOMS}
    for name, source in sources():
        settings = f"--size {SIDE}x{SIDE} --set view.rotate=0 --set flame.quality=100"
        frond(f"convert {source} {settings} -o a.toml", runs=1)
        view = tomllib.loads((SCRATCH / "a.toml").read_text())["view"]
        center, span = np.array(view["center"], dtype=float), float(view["span"])
        for before, zoom in zip((1, *ZOOMS), ZOOMS, strict=False):
            # Its pixels are far smaller than the next view, so that the centre is on the flame.
            shares, _, _ = measure(center, before, "--size 512x512 --samples 3e7")
            y, x = divmod(int(random.choice(shares.size, p=shares.ravel() / shares.sum())), 512)
            center = center + np.array([x - 255.5, 255.5 - y]) / 512 * span / before
            (first, stated, seconds), (second, _, _) = (
                measure(center, zoom, f"--seed {seed}") for seed in (1, 2)
            )
            errors[zoom].append(float(np.abs(first - second).sum() / np.sqrt(2)))
            error = against(errors[zoom][-1], most=MOST_ERROR)
            row(name, zoom, error, stated, against(seconds, most=MOST_SECONDS))
    table("Over all flames", "zoom", "median error", "worst", f"within {MOST_ERROR}")
    for zoom, found in errors.items():
        within = f"{sum(error <= MOST_ERROR for error in found)} of {len(found)}"
        row(zoom, statistics.median(found), max(found), within)


if __name__ == "__main__":
    main()
