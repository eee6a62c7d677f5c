"""The Python module beside the library that it calls, and its memory over a sweep."""

import subprocess
import time
from pathlib import Path

import frond
import numpy as np
from common import ROOT, against, row, table

JOBS = [("fern", 1024, "measure"), ("dragon", 1024, "distance"), ("gasket", 32, "distance")]
CALLS = 9


def in_python(name: str, side: int, field: str) -> float:
    scene, times = frond.Scene(name).replace(size=(side, side), field=field), []
    for _ in range(CALLS):
        start = time.perf_counter()
        frond.values(scene)
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def in_rust(*job: object) -> float:
    command = ["cargo", "bench", "--quiet", "--bench", "call", "--", *map(str, [*job, CALLS])]
    return float(subprocess.run(command, cwd=ROOT, check=True, capture_output=True).stdout)


def main() -> None:
    table("A call of `values`", "job", "Rust ms", "Python ms", "times")
    for job in JOBS:
        rust, python = np.min([(in_rust(*job), in_python(*job)) for _ in range(3)], axis=0)
        row("{} {}² {}".format(*job), 1e3 * rust, 1e3 * python, against(python / rust, most=1.1))
    table("A sweep of random systems at 64²", "scenes", "resident MB")
    random = np.random.default_rng(1)
    for count in range(1, 2001):
        maps = random.uniform(-0.45, 0.45, (3, 2, 2)), random.normal(size=(3, 2))
        frond.values(frond.Scene.from_maps(*maps).replace(size=(64, 64), samples=1e5))
        if count in (100, 1000, 2000):
            row(count, int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6)


if __name__ == "__main__":
    main()
