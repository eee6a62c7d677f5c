"""Both ray tracers beside POV-Ray on spheres of the same detail, and bounced light beside its radiosity."""

import re

import numpy as np
from common import SCRATCH, Run, against, frond, row, run, table
from numpy.typing import NDArray
from PIL import Image

SIDE = 1024
CAMERA = "--set eye=1.9,-1.9,1.3 --set target=0.5,0.29,0.33 --set fov=26 --set up=0,0,1"
HARD = "--set softness=0 --set occlusion=0 --set ground=false"
OFFSETS = [(0.0, 0.0, 0.0), (0.5, 0.0, 0.0), (0.25, 3**0.5 / 4, 0.0), (0.25, 3**0.5 / 12, 6**-0.5)]
# Unions nest, so that the scene is short and POV-Ray's own hierarchy is the attractor's.
SPHERES = """#version 3.7;
global_settings {{ assumed_gamma 1 }}
camera {{ location <1.9, -1.9, 1.3> sky z right -x up y look_at <0.5, 0.29, 0.33> angle 26 }}
light_source {{ <-30, -60, 70> rgb 1 }}
#declare Piece = sphere {{ <0.5, sqrt(3) / 6, sqrt(6) / 12>, sqrt(6) / 4 }}
#for (Level, 1, 10)
  #declare Piece = union {{ {copies} }}
#end
object {{ Piece pigment {{ rgb <0.9, 0.5, 0.2> }} }}
"""
# A red ball and a white box on a grey ground, under a sun and an even sky.
LIT_BY_FROND = """map = [{ scale = 0.001, offset = [0, 0, 1] }]
body = [
    { shape = "sphere", center = [0, 0, 1], radius = 1, material = 0 },
    { shape = "box", center = [1.9, 0.3, 0.8], size = [1, 2, 1.6], material = 1 },
]
material = [{ color = "#e66040", specular = 0 }, { color = "#e6e6e6", specular = 0 }]
camera = { eye = [-1, -8, 4], target = [0.7, 0, 0.5], up = [0, 0, 1], fov = 32 }
[light]
sun = [0, 90]
softness = 0
sun_color = "white"
sun_strength = 0.5
sky = "white"
sky_strength = 0.3
ground_material = { color = "#bbbbbb", specular = 0 }
passes = 256
bounces = 8
denoise = false
"""
LIT_BY_POVRAY = """#version 3.7;
global_settings { assumed_gamma 1
  radiosity { count 600 error_bound 0.2 recursion_limit 4 nearest_count 12 pretrace_end 0.005 } }
#default { finish { ambient 0 diffuse 1 } }
camera { location <-1, -8, 4> sky z right -x up y look_at <0.7, 0, 0.5> angle 32 }
light_source { <0, 0, 1000> rgb 0.5 parallel point_at 0 }
sky_sphere { pigment { rgb 0.3 } }
plane { z, 0 pigment { srgb 187 / 255 } }
sphere { z, 1 pigment { srgb <230, 96, 64> / 255 } }
box { <1.4, -0.7, 0>, <2.4, 1.3, 1.6> pigment { srgb 230 / 255 } }
"""


def povray(scene: str, side: int, *options: str) -> Run:
    (SCRATCH / "in.pov").write_text(scene)
    return run(["povray", "+Iin.pov", "+Opov.png", f"+W{side}", f"+H{side}", "-D", *options])


def speed(name: str, degrees: float) -> None:
    """The tetrahedron, with each map turned by so many degrees."""
    copy = "object {{ Piece scale 0.5 rotate z * {} translate <{}, {}, {}> }}"
    copies = " ".join(copy.format(degrees, *offset) for offset in OFFSETS)
    theirs = povray(SPHERES.format(copies=copies), SIDE, "-A", "+WT2")
    tracing = float(re.findall(r"Trace Time:.*\(([\d.]+) seconds", theirs.output)[0])
    maps = (f"[[map]]\nscale = 0.5\nrotate = {degrees}\noffset = {list(to)}\n" for to in OFFSETS)
    (SCRATCH / "in.toml").write_text("".join(maps))
    one, nine = (
        frond(f"render in.toml {CAMERA} {HARD} --set passes={passes} -o out.png")
        for passes in (1, 9)
    )
    lit = frond(f"render in.toml {CAMERA} -o out.png", 1)
    alone, memory = (nine.seconds - one.seconds) / 8, against(one.megabytes, most=300)
    row(name, theirs.seconds, tracing, one.seconds, alone, lit.seconds, memory)


def pixels(name: str) -> NDArray[np.float64]:
    return np.asarray(Image.open(SCRATCH / name).convert("RGB"), dtype=float)


def bounced_light() -> None:
    povray(LIT_BY_POVRAY, 200, "+A0.02")
    (SCRATCH / "in.toml").write_text(LIT_BY_FROND)
    table("The path tracer beside POV-Ray's radiosity", "bounces", "mean difference of 255")
    for bounces in (8, 0):
        frond(f"render in.toml --size 200x200 --set bounces={bounces} -o out.png", 1)
        row(bounces, float(np.abs(pixels("out.png") - pixels("pov.png")).mean()))


def main() -> None:
    table(
        f"Seconds at {SIDE}², with hard shadows and one sample a pixel",
        *["maps", "POV-Ray", "its tracing", "frond", "its tracing", "default light", "MB"],
    )
    speed("that only shrink and move", 0)
    speed("that turn", 20)
    bounced_light()


if __name__ == "__main__":
    main()
