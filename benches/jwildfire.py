"""frond's pictures of JWildfire's flames against that program's own, and the time of both.

The first argument is a folder of flames. Each has JWildfire's render on black as a .png of the same
name, at any size. Any further arguments are a command that runs JWildfire. It is given the flames'
paths, must write those pictures at each file's own size and quality, and print a line of the path
and the seconds for each.
"""

import statistics
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from common import FROND, SCRATCH, against, row, table
from PIL import Image
from scipy.ndimage import gaussian_filter, shift

LIMIT = 0.2


def difference(theirs: Path, ours: Path) -> float:
    """The summed difference over the summed brightness, after a blur of 1.5 px."""
    a, b = (np.asarray(Image.open(path).convert("RGB"), dtype=float) for path in (theirs, ours))
    # JWildfire's pixels lie half a pixel right of and below frond's.
    b = shift(b, (0.5, 0.5, 0), order=1, mode="nearest")
    a, b = (gaussian_filter(picture, (1.5, 1.5, 0)) for picture in (a, b))
    return float(np.abs(a - b).sum() / max(a.sum(), 1))


def render(file: Path, output: Path) -> float | None:
    """The seconds that frond takes, or None if the flame does not open."""
    width, height = Image.open(file.with_suffix(".png")).size
    command = [FROND, "render", str(file), "--size", f"{width}x{height}", "-o", str(output)]
    start = time.perf_counter()
    failed = subprocess.run(command, capture_output=True, check=False).returncode
    return None if failed else time.perf_counter() - start


def peer_times(command: list[str], files: list[Path]) -> dict[Path, float]:
    ran = subprocess.run([*command, *files], capture_output=True, text=True, check=True)
    lines = (line.rsplit(" ", 1) for line in ran.stdout.splitlines())
    return {Path(path): float(seconds) for path, seconds in lines}


def main(folder: Path, command: list[str]) -> None:
    files, output = sorted(folder.glob("*.flame")), SCRATCH / "frond.png"
    theirs = peer_times(command, files) if command else {}
    files = [file for file in files if file.with_suffix(".png").exists()]
    differences: dict[str, float] = {}
    times: dict[Path, float] = {}
    for file in files:
        if (seconds := render(file, output)) is not None:
            differences[file.name] = difference(file.with_suffix(".png"), output)
            times[file] = seconds
    like = sum(apart <= LIMIT for apart in differences.values())
    columns = ["flames", "open", "% of all (target 50)", "% of open (target 85)", "median"]
    table(f"Within {LIMIT:.0%} of JWildfire's picture", *columns)
    shares = against(100 * like / len(files), 50), against(100 * like / len(differences), 85)
    row(len(files), len(differences), *shares, statistics.median(differences.values()))
    table("The others", "difference", "file")
    for apart, name in sorted((apart, name) for name, apart in differences.items()):
        if apart > LIMIT:
            row(apart, name)
    if theirs:
        table("Seconds", "file", "JWildfire", "frond", "times as fast")
        for file, seconds in times.items():
            row(file.name, theirs[file], seconds, theirs[file] / seconds)
        mean = statistics.geometric_mean(theirs[file] / times[file] for file in times)
        row("geometric mean", "", "", mean)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit("usage: scripts/bench jwildfire FOLDER [COMMAND...]")
    main(Path(sys.argv[1]).resolve(), sys.argv[2:])
