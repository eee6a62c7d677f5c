"""Whether deep views of overlapping systems show anything: scripts/bench blanks [VIEWS [SCENE...]].

Each view is about a random point of the attractor, with a seed of its own, at a zoom of 1e30 to 1e100.
"""

import json
import random
import statistics
import sys

import numpy as np
from common import FROND, SCRATCH, against, row, run, table


def main() -> None:
    views = int(sys.argv[1]) if sys.argv[1:] else 50
    table(f"{views} views of each, 32², 1e5 samples", "scene", "blank", "median s", "worst s")
    for name in sys.argv[2:] or ["star", "fern"]:
        scene, lots = name.split(), random.Random(1)
        maps = json.loads(run([FROND, "info", *scene, "--json", "--quiet"]).output)["maps"]
        weights, seconds, blanks = [facts["weight"] for facts in maps], [], 0
        for seed in range(views):
            word = lots.choices(range(1, len(maps) + 1), weights, k=2000)
            address = f"{' '.join(map(str, word))} (1 2)"
            flags = f"--zoom 1e{lots.choice([30, 50, 100])} --seed {seed} --size 32x32"
            flags += " --samples 1e5 --quiet --json -o blank.npy"
            done = run([FROND, "render", *scene, "--address", address, *flags.split()])
            blanks += not np.load(SCRATCH / "blank.npy").any()
            seconds.append(done.seconds)
        row(name, against(blanks, most=0), statistics.median(seconds), max(seconds))


if __name__ == "__main__":
    main()
