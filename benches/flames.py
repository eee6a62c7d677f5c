"""Flames beside flam3-render, at equal size and quality.

With no arguments: the speed on five flames of frond's own. With flame files as arguments: how
closely the first flame of each matches flam3, and flam3 itself with another seed. With `--speed`
and flame files: the speed on the first flame of each.
"""

import statistics
import sys
from pathlib import Path

import numpy as np
from common import ROOT, SCRATCH, Run, against, frond, row, run, table
from PIL import Image
from scipy.ndimage import gaussian_filter

SAMPLES = ROOT / "tests/data/flames.flame"


def sources() -> list[tuple[str, str]]:
    """A name and frond's arguments for each file on the command line, or else for each sample."""
    files = [Path(name).resolve() for name in sys.argv[1:] if not name.startswith("--")]
    own = [(str(number), f"{SAMPLES} --entry #{number}") for number in range(1, 6)]
    return [(file.stem, f"{file} --entry #1") for file in files] or own


def prepare(source: str, size: str, quality: int) -> None:
    """Writes the one file that both programs render."""
    frond(f"convert {source} --size {size} --set flame.quality={quality} -o a.flame", runs=1)


def flam3(file: object, **settings: object) -> Run:
    return run(["flam3-render"], {"in": file, "out": "flam3.png", "verbose": 0, **settings})


def speed(size: str, quality: int, target: int) -> None:
    columns = ["flame", "frond s", "flam3 s, 1 thread", "flam3 s, all", "times", "frond MB"]
    table(f"Whole process at {size}, quality {quality} (targets: {target} times, 500 MB)", *columns)
    ratios = []
    for name, source in sources():
        prepare(source, size, quality)
        frond("render a.flame --samples 1e6 -o frond.png", runs=1)
        ours = frond("render a.flame -o frond.png", runs=1)
        one, many = flam3("a.flame", nthreads=1).seconds, flam3("a.flame").seconds
        ratios.append(min(one, many) / ours.seconds)
        memory = against(ours.megabytes, most=500)
        row(name, ours.seconds, one, many, against(ratios[-1], least=1), memory)
    print(f"\nGeometric mean: {against(statistics.geometric_mean(ratios), least=target)} times")


def blurred(name: str) -> np.ndarray:
    picture = np.asarray(Image.open(SCRATCH / name).convert("RGB"), dtype=float)
    return np.asarray(gaussian_filter(picture, (2, 2, 0)))


def likeness(files: list[Path]) -> None:
    title = "Mean difference of 255 after a blur of 2 px, at a quarter of the size and quality 50"
    table(title, "file", "frond from flam3", "flam3 from itself")
    for file in files:
        text = file.read_text(errors="replace")
        first = text[text.index("<flame ") : text.index("</flame>")] + "</flame>"
        (SCRATCH / "a.flame").write_text(first)
        if '"nan' in first:
            row(file.name, "refused: its numbers are nan", "")
            continue
        quality = float(first.split('quality="')[1].split('"')[0])
        pictures = []
        for seed in (1, 2):
            flam3("a.flame", ss=0.25, qs=50 / quality, isaac_seed=seed)
            pictures.append(blurred("flam3.png"))
        height, width, _ = pictures[0].shape
        frond(f"render a.flame --size {width}x{height} --set flame.quality=50 -o frond.png", runs=1)
        ours, own = (np.abs(pictures[0] - p).mean() for p in (blurred("frond.png"), pictures[1]))
        # The target holds only where flam3 meets it against itself.
        row(file.name, against(ours, most=3) if own <= 3 else float(ours), float(own))


if __name__ == "__main__":
    if sys.argv[1:2] == ["--speed"]:
        speed("960x540", 100, 6)
    elif sys.argv[1:]:
        likeness([Path(name).resolve() for name in sys.argv[1:]])
    else:
        speed("1920x1080", 50, 4)
