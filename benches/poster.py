"""Posters beside small pictures of the same quality.

Arguments pick the tables: `measure`, `flame`, `orbit`, or by default all.
"""

import sys

from common import against, frond, row, table

POSTERS = {
    "measure": ("fern --set antialias=1 --tolerance 0.05", [3000, 30000], 1.5),
    "flame": ("lantern --set flame.quality=20", [2000, 7000, 16000], 1.6),
    "orbit": ("lorenz --set antialias=1", [2000, 7000], 1.6),
}
"""Each scene, its sides, and how many times as much as the first a pixel of the others may cost."""


def measure(scene: str, sides: list[int], target: float) -> None:
    table(f"{scene} as a PNG", "size", "seconds", "ns a pixel", "times the first", "MB")
    first = 0.0
    for side in sides:
        done = frond(f"render {scene} --size {side}x{side} -o out.png", 1 if first else 3)
        each = done.seconds / side**2 * 1e9
        first = first or each
        ratio, memory = against(each / first, most=target), against(done.megabytes, most=1000)
        row(f"{side}²", done.seconds, round(each), ratio, memory)


if __name__ == "__main__":
    for chosen in sys.argv[1:] or POSTERS:
        measure(*POSTERS[chosen])
