"""L-systems that are expanded: time and memory by their size. And SVGs as vpype finds them."""

import re

from common import ROOT, SCRATCH, against, frond, row, run, table

VPYPE = ROOT / "target/vpype/bin/vpype"
# It has 2^order - 1 branches, whose cross-sections add up to the trunk's.
TREE = """[lsystem]
notation = "abop"
axiom = "A(1, 0.16)"
productions = ["A(s, w) -> !(w)F(s)/(94)[&(32)A(0.76*s, 0.707*w)]^(24)A(0.8*s, 0.707*w)"]
"""
WEED = """[lsystem]
notation = "abop"
axiom = "F"
angle = 25
productions = ["F -> F[+F]F[-F]F : 1", "F -> F[-F]F[+F]F : 1"]
"""
DRAWINGS = [
    "penrose",
    "weed",
    "gosper",
    "dragon --field distance",
    "gasket --method levels",
    "koch --field disks",
]


def tracing() -> None:
    (SCRATCH / "tree.toml").write_text(TREE)
    table("A tree in space at 512²", "branches", "seconds", "tracing alone", "times", "MB")
    first = None
    for order in (10, 15, 20):
        job = f"render tree.toml --size 512x512 --set order={order} -o out.png"
        frond(f"{job} --samples 1", 1)
        usual, more = (frond(f"{job} --set passes={passes}", 1) for passes in (8, 40))
        alone = (more.seconds - usual.seconds) / 4
        first = first or alone
        times = against(alone / first, most=3)
        row(2**order - 1, usual.seconds, alone, times, round(usual.megabytes))


def expanding() -> None:
    (SCRATCH / "weed.toml").write_text(WEED)
    table("A random weed in the plane at 1024²", "modules", "measure s", "MB", "distance s", "MB")
    for order in (7, 8, 9):
        job = f"render weed.toml --set order={order} -o out.png"
        measure, distance = frond(job, 1), frond(f"{job} --field distance", 1)
        megabytes = round(measure.megabytes), round(distance.megabytes)
        modules = (5 ** (order + 1) - 3) // 2
        row(modules, measure.seconds, megabytes[0], distance.seconds, megabytes[1])


def total(statistics: str, name: str) -> str:
    return str(re.findall(rf"{name}: (.*)", statistics)[-1])


def plotting() -> None:
    table(
        "SVGs 180 mm wide", "drawing", "pens", "paths", "width mm", "% of travel that vpype saves"
    )
    for drawing in DRAWINGS:
        for pens in ("", "1", "3"):
            settings = f"--set millimetres=180 --set background=none --set pens={pens}"
            frond(f"render {drawing} {settings} -o out.svg", 1)
            before, after = (
                run([VPYPE, "read", "out.svg", *steps, "stat"]).output
                for steps in ([], ["linemerge", "linesort"])
            )
            width = float(total(before, "Current page size").strip("()").split(",")[0]) * 25.4 / 96
            old, new = (float(total(text, "Pen-up length")) for text in (before, after))
            saved = against(100 * (old - new) / max(old, 1), -1e9, 20)
            row(drawing, pens, total(before, "Path count"), width, saved)


if __name__ == "__main__":
    tracing()
    expanding()
    plotting()
