"""What depth costs: single frames, and a dive."""

import re

from common import against, frond, row, table

FRAME = "--size 1024x1024 --samples 5e7"


def main() -> None:
    table(f"One frame with {FRAME}", "scene", "s at 1e3", "s at 1e100", "ratio", "s at 1e1000")
    for name, most in [
        ("gasket", 2),
        ("carpet", 2),
        ("koch", 2),
        ("dragon", 2),
        ("fern", 4),
        ("star", 4),
    ]:
        near, deep = (
            frond(f"render {name} {FRAME} --zoom {z} -o out.png") for z in ("1e3", "1e100")
        )
        deepest = frond(f"render {name} {FRAME} --zoom 1e1000 -o out.png", 1)
        ratio = against(deep.seconds / near.seconds, most=most)
        row(name, near.seconds, deep.seconds, ratio, deepest.seconds)

    table("A dive to 1e100", "scene", "flags", "s a frame", "the cover's share", "MB")
    small = "--size 256x256 --samples 3e6"
    dives = [
        (name, f"{FRAME} --frames 1000 --range 900..912") for name in ("dragon", "fern", "star")
    ]
    dives += [("dragon", f"{small} --frames {count}") for count in (100, 1000)]
    for number, (name, flags) in enumerate(dives):
        animation = frond(f"animate {name} --zoom 1e100 {flags} -o {number}/%04d.png", 1)
        found = re.findall(
            r"(\d+) frames, ([\d.]+) s, of which covers ([\d.]+) s", animation.output
        )
        frames, seconds, covers = map(float, found[0])
        row(
            name,
            flags,
            seconds / frames,
            against(covers / seconds, most=0.1),
            round(animation.megabytes),
        )


if __name__ == "__main__":
    main()
