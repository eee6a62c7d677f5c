"""Deep views of the Mandelbrot set at the places in some .par files: speed, and errors.

The peers are the programs that RUST_FRACTAL and FRAKTALER name. Each is left out if it is not set.
"""

import math
import os
import random
import statistics
import subprocess
import sys
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import tomllib
from common import FROND, SCRATCH, against, row, run, table

SIDE = 1024
DEPTHS = [15, 100, 300]
# The locations that are timed at each depth and at random, those whose errors are measured, and
# their pixels.
TIMED, SAMPLED, CHECKED, PIXELS = 3, 8, 40, 60
RADIUS = 100


@dataclass(frozen=True)
class Location:
    name: str
    center: tuple[str, str]
    span: Fraction
    iterations: int

    @property
    def depth(self) -> float:
        """The logarithm of Fractint's magnification."""
        return math.log10(2 * self.span.denominator) - math.log10(self.span.numerator)

    def render(self, *flags: str) -> list[str]:
        view = ["--center", ",".join(self.center), "--span", str(self.span)]
        settings = ["--size", f"{SIDE}x{SIDE}", "--set", f"iterations={self.iterations}"]
        return [FROND, "render", "mandelbrot", *view, *settings, *flags]


def converted(name: str, *arguments: object) -> Location | None:
    command = [FROND, "convert", *map(str, arguments), "-o", "-"]
    scene = tomllib.loads(
        subprocess.run(command, capture_output=True, text=True, check=False).stdout
    )
    if scene.get("formula", {}).get("kind") != "mandelbrot":
        return None
    (x, y), parts = scene["view"]["center"], str(scene["view"]["span"]).split("/")
    span = Fraction(parts[0]) / Fraction((*parts, "1")[1])
    return Location(name, (str(x), str(y)), span, scene["formula"].get("iterations", 0))


def locations(files: list[Path]) -> list[Location]:
    found = []
    for file in files:
        listed = subprocess.run([FROND, "list", file], capture_output=True, text=True, check=False)
        names = [line.split("\t")[0] for line in listed.stdout.splitlines()]
        found += [converted(name, file, "--entry", name) for name in names]
    return [location for location in found if location]


def at_depth(depth: int, known: list[Location]) -> list[Location]:
    """The nearest locations. If they are far off, views at that depth of the minibrots in them."""
    nearest = sorted(known, key=lambda location: abs(location.depth - depth))[:TIMED]
    return [near if near.depth > 0.6 * depth else deeper(near, depth) for near in nearest]


def deeper(location: Location, depth: int) -> Location:
    """Follows minibrots down, and each time turns aside before it comes to one."""
    while True:
        flags = ["--center", ",".join(location.center), "--span", str(location.span), "--minibrot"]
        found = converted(location.name, "mandelbrot", *flags)
        assert found
        iterations = 4 * location.iterations
        if found.depth > depth + 3:
            span = Fraction(2, 10**depth)
            return Location(f"below {location.name}", found.center, span, iterations)
        places = round((location.depth + 3 * found.depth) / 4)
        aside = round(Fraction(found.center[0]) * 10 ** (places + 9)) + 10**9
        center = (f"{aside}e-{places + 9}", found.center[1])
        span = Fraction(2, 10**places)
        location = replace(location, center=center, span=span, iterations=iterations)


def zoom_text(location: Location) -> str:
    log = location.depth + math.log10(2)
    return f"{10 ** (log % 1):.9f}E{math.floor(log)}"


def rust_fractal(location: Location, program: str) -> float:
    """Its best time over some orders of its series."""
    x, y = location.center
    times = []
    for order in (16, 64):
        (SCRATCH / "rust.toml").write_text(
            f'real = "{x}"\nimag = "{y}"\nzoom = "{zoom_text(location)}"\n'
            f"iterations = {location.iterations}\nimage_width = {SIDE}\nimage_height = {SIDE}\n"
            f"approximation_order = {order}\nprobe_sampling = 15\ndata_storage_interval = 100\n"
            "valid_iteration_probe_multiplier = 0.01\nauto_adjust_iterations = false\n"
            'coloring_type = "iteration"\nexport = "gui"\nshow_output = false\n'
        )
        times.append(run([program, "rust.toml"]).seconds)
    return min(times)


def fraktaler(location: Location, program: str) -> float:
    x, y = location.center
    limits = ["iterations", "maximum_reference_iterations", "maximum_perturb_iterations"]
    (SCRATCH / "f3.toml").write_text(
        f'[location]\nreal = "{x}"\nimag = "{y}"\nzoom = "{zoom_text(location)}"\n[bailout]\n'
        + "".join(f"{key} = {location.iterations}\n" for key in [*limits, "maximum_bla_steps"])
        + f'[image]\nwidth = {SIDE}\nheight = {SIDE}\n[render]\nfilename = "f3"\n'
    )
    return run([program, "--batch", "f3.toml"]).seconds


def speed(known: list[Location]) -> None:
    peers = [
        (rust_fractal, os.environ.get("RUST_FRACTAL")),
        (fraktaler, os.environ.get("FRAKTALER")),
    ]
    columns = ["location", "depth", "iterations", "frond s", "rust-fractal s", "Fraktaler 3 s"]
    table(f"Escape times at {SIDE}², whole processes", *columns, "times as fast as the faster")
    at_random = random.Random(1).sample(known, min(SAMPLED, len(known)))
    for location in [*(near for depth in DEPTHS for near in at_depth(depth, known)), *at_random]:
        own = min(run(location.render("-o", "out.npy")).seconds for _ in range(2))
        others = [peer(location, program) if program else math.inf for peer, program in peers]
        ratio = against(min(others) / own, least=1)
        row(location.name, f"1e{location.depth:.0f}", location.iterations, own, *others, ratio)


def exact_time(location: Location, column: int, line: int) -> float:
    """In whole numbers, with a hundred bits to spare."""
    bits, pixel = int(3.33 * location.depth) + 120, location.span / SIDE
    offsets = (Fraction(2 * column + 1 - SIDE, 2), Fraction(SIDE - 2 * line - 1, 2))
    places = zip(location.center, offsets, strict=True)
    x, y = a, b = [round((Fraction(at) + offset * pixel) * 2**bits) for at, offset in places]
    for steps in range(location.iterations + 1):
        if max(abs(x), abs(y)) >> bits > 10**6:
            size = math.hypot(x >> bits, y >> bits)
            return steps - math.log2(math.log(size) / math.log(RADIUS))
        x, y = ((x + y) * (x - y) >> bits) + a, (x * y >> (bits - 1)) + b
    return math.inf


def errors(known: list[Location]) -> None:
    chance = random.Random(1)
    chosen = [*chance.sample(known, min(CHECKED, len(known))), *at_depth(DEPTHS[-1], known)[:1]]
    title = "Errors of the time where the distance estimate is over a quarter pixel"
    table(title, "location", "depth", "median", "worst")
    for location in sorted(chosen, key=lambda location: location.depth):
        run(location.render("-o", "time.npy"))
        run(location.render("--field", "distance", "-o", "distance.npy"))
        times, distances = (np.load(SCRATCH / f"{name}.npy") for name in ("time", "distance"))
        # Half of the pixels are from those nearest to the set, which are the hardest.
        groups = [np.argwhere((distances > 0.25) & (distances < most)) for most in (0.5, math.inf)]
        pixels = [
            chance.choice(group) for group in groups if len(group) for _ in range(PIXELS // 2)
        ]
        found = [abs(exact_time(location, int(x), int(y)) - float(times[y, x])) for y, x in pixels]
        if found:
            worst = against(max(found), most=0.1)
            row(location.name, f"1e{location.depth:.0f}", statistics.median(found), worst)


if __name__ == "__main__":
    if len(sys.argv) < 3 or sys.argv[1] not in ("speed", "errors"):
        sys.exit("usage: scripts/bench mandelbrot speed|errors FILE.par…")
    {"speed": speed, "errors": errors}[sys.argv[1]](
        locations([Path(file).resolve() for file in sys.argv[2:]])
    )
