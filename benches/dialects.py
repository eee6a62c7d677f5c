"""How many real flames open whole, and how like their authors' renders they are.

The argument is a folder of flame files, searched to any depth. A file counts once, by the share of its
flames that open. A .jpg or .png of the same name is its author's render. Each pair of pictures is kept
in target/dialects, the author's on the left.
"""

import re
import statistics
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
from common import FROND, ROOT, SCRATCH, against, row, table
from PIL import Image
from scipy.ndimage import gaussian_filter

TARGETS = {"flam3": 97, "Apophysis": 92, "Fractorium": 88, "JWildfire": 82}
SIGNS = {
    "JWildfire": r'version="jwildfire|cam_zoom=|<jwf-flame',
    "Fractorium": r'version="(ember|flam3h)',
    "Apophysis": r'version="apophysis',
}
PAIRS = ROOT / "target/dialects"


def program(text: str) -> str:
    return next(
        (name for name, sign in SIGNS.items() if re.search(sign, text, re.IGNORECASE)), "flam3"
    )


def share_open(file: Path, text: str) -> float:
    listed = subprocess.run([FROND, "list", file], capture_output=True, check=False).stdout
    return len(listed.splitlines()) / max(len(re.findall(r"<(?:jwf-)?flame\s", text)), 1)


def reduced(picture: Image.Image, like: Image.Image) -> np.ndarray:
    small = picture.resize((round(96 * like.width / like.height), 96), Image.Resampling.LANCZOS)
    return np.asarray(gaussian_filter(np.asarray(small, dtype=float), (2, 2, 0)))


def difference(file: Path, render: Path) -> float | None:
    """The mean difference of 255 at 96 px, after a blur of 2 px; None if the flame does not open."""
    theirs, output = Image.open(render).convert("RGB"), SCRATCH / "frond.png"
    size = f"{round(480 * theirs.width / theirs.height)}x480"
    flags = ["--size", size, "--set", "flame.quality=100", "-o", str(output)]
    if subprocess.run([FROND, "render", file, *flags], capture_output=True, check=False).returncode:
        return None
    ours = Image.open(output).convert("RGB")
    pair = Image.new("RGB", (2 * theirs.width, theirs.height))
    pair.paste(theirs)
    pair.paste(ours.resize(theirs.size, Image.Resampling.LANCZOS), (theirs.width, 0))
    pair.save(PAIRS / f"{file.stem}.png")
    return float(np.abs(reduced(ours, theirs) - reduced(theirs, theirs)).mean())


def main(folder: Path) -> None:
    shares: dict[str, list[float]] = defaultdict(list)
    differences: list[tuple[float, str, str]] = []
    PAIRS.mkdir(parents=True, exist_ok=True)
    for file in sorted(path for path in folder.rglob("*") if path.suffix in (".flame", ".flam3")):
        text = file.read_text(errors="replace")
        shares[program(text)].append(share_open(file, text))
        renders = [path for path in map(file.with_suffix, (".jpg", ".png")) if path.exists()]
        if renders and (apart := difference(file, renders[0])) is not None:
            differences.append((apart, program(text), file.name))
    table("Flames that open whole", "written by", "files", "%", "target")
    for name, own in shares.items():
        row(name, len(own), against(100 * statistics.mean(own), least=TARGETS[name]), TARGETS[name])
    columns = ["written by", "pairs", "median", "% within 15", "worst"]
    table("Difference from the author's render (targets: a median of 6, 90% within 15)", *columns)
    for names in (["flam3"], ["Apophysis", "JWildfire"]):
        if found := [apart for apart, name, _ in differences if name in names]:
            within = against(100 * statistics.mean(apart <= 15 for apart in found), least=90)
            median = against(statistics.median(found), most=6)
            row(", ".join(names), len(found), median, within, max(found))
    table("All pairs, the worst first", "difference", "written by", "file")
    for cells in sorted(differences, reverse=True):
        row(*cells)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: scripts/bench dialects FOLDER")
    main(Path(sys.argv[1]).resolve())
