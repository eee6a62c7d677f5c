"""Parts and their merge beside one run: the time in all, and the memory of a poster's merge.

Arguments pick the tables: `cost`, `memory`, or by default both.
"""

import filecmp
import sys

from common import SCRATCH, against, frond, row, table

PARTS = 8
JOBS = {
    "flame": "lantern --size 1920x1080 --set flame.quality=800",
    "close flame": "lantern --size 960x540 --zoom 2000 --samples 3e9",
    "measure": "fern --size 1400x1400 --tolerance 0.00016",
    "strange attractor": "henon --size 1400x1400 --samples 4e9",
    "field": "fern --size 10000x10000 --field distance --tile 512",
    "solid": "menger --size 1024x1024 --set passes=64",
}
POSTERS = {
    "measure": "fern --set antialias=1 --tolerance 0.05",
    "flame": "lantern --set flame.quality=1",
}


def in_parts(scene: str, count: int) -> tuple[list[float], str]:
    """The seconds of each part, and the command that merges them."""
    numbers = range(1, count + 1)
    seconds = [frond(f"render {scene} --part {k}/{count} -o {k}.film", 1).seconds for k in numbers]
    return seconds, f"merge {' '.join(f'{k}.film' for k in numbers)} -o merged.png"


def cost() -> None:
    columns = ["job", "one run", "longest part", "merge", "all, times one run", "same bytes"]
    table(f"Seconds for {PARTS} parts, one after another (target: 1.2 times)", *columns)
    for name, scene in JOBS.items():
        # This fills the driver's shader cache.
        frond(f"render {scene} --time 2s -o whole.png", 1)
        seconds, merge = in_parts(scene, PARTS)
        merged, whole = frond(merge, 1).seconds, frond(f"render {scene} -o whole.png", 1).seconds
        same = filecmp.cmp(SCRATCH / "merged.png", SCRATCH / "whole.png", shallow=False)
        ratio = against((sum(seconds) + merged) / whole, most=1.2)
        row(name, whole, max(seconds), merged, ratio, "yes" if same else "NO")


def memory() -> None:
    table("Merging 4 parts of 30,000² (target: 500 MB)", "job", "MB of films", "seconds", "MB")
    for name, scene in POSTERS.items():
        merged = frond(in_parts(f"{scene} --size 30000x30000", 4)[1], 1)
        size = sum((SCRATCH / f"{k}.film").stat().st_size for k in range(1, 5))
        row(name, round(size / 1e6), merged.seconds, against(merged.megabytes, most=500))


if __name__ == "__main__":
    for chosen in sys.argv[1:] or ["cost", "memory"]:
        {"cost": cost, "memory": memory}[chosen]()
