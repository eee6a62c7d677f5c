"""This build beside an earlier one, whose binary is the argument: time and memory, taken in turns."""

import shutil
import sys
from pathlib import Path

from common import FROND, SCRATCH, Run, against, row, run, table

DIVE = "--zoom 1e100 --size 960x540 --frames 1000 --range 900..906 -o frames/%d.png"
# Each job, and how many times as fast as the release c3a63d7 it should be.
JOBS = [
    ("render fern -o out.png", 0.9),
    ("render fern --method chaos --samples 1e8 -o out.npy", 0.9),
    ("render dragon --field distance -o out.npy", 0.9),
    ("render dragon --field escape -o out.npy", 0.9),
    ("render gasket --field potential -o out.npy", 0.9),
    ("render mandelbrot -o out.png", 0.9),
    ("render lantern -o out.png", 0.9),
    ("render tetrahedron -o out.png", 1.5),
    ("render menger -o out.png", 1.5),
    ("render dragon-mesa -o out.png", 1.5),
    ("render fern-3d -o out.png", 2.5),
    (f"animate fern {DIVE}", 2),
]
TURNS = 2


def afresh(binary: object, job: str) -> Run:
    shutil.rmtree(SCRATCH / "frames", ignore_errors=True)
    return run([binary, *job.split()])


def main(earlier: Path) -> None:
    table(f"The best of {TURNS} runs", "job", "earlier s", "now s", "times as fast", "memory ratio")
    for job, target in JOBS:
        turns = [(afresh(earlier, job), afresh(FROND, job)) for _ in range(TURNS)]
        then, now = (min(runs) for runs in zip(*turns, strict=True))
        speed = against(then.seconds / now.seconds, least=target)
        row(
            job,
            then.seconds,
            now.seconds,
            speed,
            against(now.megabytes / then.megabytes, most=1.25),
        )


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: scripts/bench release EARLIER_BINARY")
    main(Path(sys.argv[1]).resolve())
