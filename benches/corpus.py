"""The four fields of every plane system in a folder: scripts/bench corpus FOLDER [SIDE [STEP]].

With STEP, only one system in so many is taken.
"""

import json
import statistics
import sys
from pathlib import Path

from common import FROND, Run, against, row, run, table

FIELDS = ["measure", "distance", "escape", "potential"]


def render(scene: list[str], field: str, side: int) -> Run:
    flags = f"--field {field} --size {side}x{side} --quiet --json -o field.npy"
    return run([FROND, "render", *scene, *flags.split()])


def systems(folder: Path) -> list[list[str]]:
    found = []
    for path in sorted(path for path in folder.resolve().rglob("*") if path.is_file()):
        try:
            lines = run([FROND, "list", path]).output.splitlines()
        except RuntimeError:
            continue
        for _, number, facts in (line.split("\t") for line in lines if line.count("\t") == 2):
            if facts.startswith("2D") and not facts.endswith("none"):
                found.append([str(path), "--entry", number])
    return found


def main() -> None:
    side, step = [*map(int, sys.argv[2:]), *(256, 1)[len(sys.argv) - 2 :]]
    scenes = systems(Path(sys.argv[1]))[::step]
    columns = ["s for the slowest textbook system", "median s", "worst, in times that", "which"]
    more = ["over 10 times", "stopped by their budget", "refused", "most MB"]
    table(f"{len(scenes)} systems at {side}²", "field", *columns, *more)
    for field in FIELDS:
        render(["fern"], field, side)
        usual = max(render([name], field, side).seconds for name in ("fern", "dragon", "star"))
        done, refused = [], 0
        for scene in scenes:
            try:
                done.append((render(scene, field, side), f"{Path(scene[0]).name} {scene[2]}"))
            except RuntimeError as error:
                print(error, file=sys.stderr)
                refused += 1
        runs = [own for own, _ in done]
        notes = [" ".join(json.loads(own.output)["notes"]) for own in runs]
        stopped = sum("--tolerance" in note for note in notes)
        worst, name = max(done)
        row(
            field,
            usual,
            statistics.median(own.seconds for own in runs),
            against(worst.seconds / usual, most=10),
            name,
            sum(own.seconds > 10 * usual for own in runs),
            against(stopped, most=len(scenes) / 5),
            against(refused, most=0),
            against(max(own.megabytes for own in runs), most=500),
        )


if __name__ == "__main__":
    main()
