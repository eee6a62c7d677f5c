"""The time to a flame picture as clean as flam3's at quality 1,400, without density estimation.

The arguments are flame files, of which the first flame counts; by default, five of frond's own.
The error of a picture is that between two seeds. Each program's start-up is left out.
"""

import statistics

import numpy as np
from common import SCRATCH, against, frond, row, table
from flames import flam3, sources
from PIL import Image

SIZE, QUALITY = "256x144", 1400


def error_between_seeds(arguments: str) -> tuple[float, float]:
    """The root mean square error of 255, and the seconds of the faster run."""
    pictures, seconds = [], []
    for seed in (1, 2):
        seconds.append(frond(f"render a.flame {arguments} --seed {seed} -o a.png", runs=1).seconds)
        pictures.append(np.asarray(Image.open(SCRATCH / "a.png").convert("RGB"), dtype=float))
    return float(np.sqrt(((pictures[0] - pictures[1]) ** 2).mean() / 2)), min(seconds)


def main() -> None:
    columns = ["flame", "flam3 s", "the plain game's error", "frond's", "frond s", "times sooner"]
    table(f"Time to the error of quality {QUALITY} at {SIZE} (target: 12 times)", *columns)
    ratios = []
    for name, source in sources():
        settings = f"--size {SIZE} --set flame.quality={QUALITY} --set flame.estimator_radius=0"
        frond(f"convert {source} {settings} -o a.flame", runs=1)
        theirs = min(flam3("a.flame", nthreads=threads).seconds for threads in (1, 2))
        theirs -= flam3("a.flame", qs=0.001).seconds
        start = frond("render a.flame --samples 1e4 -o a.png").seconds
        wanted, _ = error_between_seeds("--method chaos")
        found, seconds = error_between_seeds("")
        # The error falls as the root of the time.
        ours = (seconds - start) * (found / wanted) ** 2
        ratios.append(theirs / ours)
        row(name, theirs, wanted, found, ours, ratios[-1])
    print(f"\nGeometric mean: {against(statistics.geometric_mean(ratios), least=12)} times")


if __name__ == "__main__":
    main()
