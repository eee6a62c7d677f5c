"""The site in a real browser, judged by screenshots, downloads and the address."""

import gzip
import io
import os
import subprocess
from pathlib import Path
from urllib.parse import parse_qs

import numpy as np
import pytest
from PIL import Image, ImageFilter

ROOT = Path(__file__).resolve().parents[2]
FROND = os.environ.get("FROND", ROOT / "target/debug/frond")
SQUARE = b"""name = "<img src=x onerror=alert(1)>"
style = { color = "constant", ink = "#0f0" }
""" + b"".join(
    b"[[map]]\nscale = 0.5\noffset = [%d, %d]\n" % (x, y) for x in (0, 1) for y in (0, 1)
)

# Between them, these use every shader.
KINDS = [
    "fern",
    "fern&method=chaos",
    "fern&method=points",
    "gasket&method=geometry",
    "gasket&method=levels",
    "dragon&zoom=1e300",
    "dragon&field=distance&zoom=1e50",
    "star&field=distance&metric=manhattan",
    "dragon-escape",
    "gasket-potential",
    "gasket-disks",
    "gasket&halftone=9",
    "rice-bounds",
    "markov-fern",
    "fern-3d&field=measure",
    "tetrahedron&passes=1",
    "menger&passes=1",
    "tetrahedron-spheres&passes=1",
    "dragon-mesa&passes=1",
    "tetrahedron-slice",
    "tetrahedron-slice&field=potential&tolerance=0.02",
    "flame&samples=1e6",
    "lantern&samples=1e6",
    "julia",
    "mandelbrot",
    "mandelbrot&zoom=1e40",
    "newton",
    "clifford",
    "silk&samples=1e6",
    "henon",
    "lorenz",
    "logistic",
    "plasma",
    "weierstrass",
    "dla",
    "weed",
]


def native(link, *more):
    """What the command line makes of the same scene."""
    name, *keys = link.split("&")
    flags = [word for key in keys for word in ("--set", key)]
    command = [FROND, "render", name, *flags, *more]
    return subprocess.run(command, check=True, capture_output=True).stdout


def difference(first, second):
    """The mean difference of two pictures in 255, after a blur that hides their noise."""
    blur = ImageFilter.GaussianBlur(3)
    first, second = (Image.fromarray(np.uint8(own)).filter(blur) for own in (first, second))
    return np.abs(np.array(first, float) - np.array(second)).mean()


def green(picture):
    return (picture[..., 1] > picture[..., 0] + 60).mean()


def span(tab):
    return float(parse_qs(tab.link()).get("view.span", ["inf"])[0].strip('"'))


def zoom(tab):
    tab.page.mouse.move(230, 170)
    for _ in range(4):
        tab.page.mouse.wheel(0, -120)
    tab.page.mouse.move(200, 315)
    tab.until(lambda: span(tab) < 0.5)
    tab.page.wait_for_timeout(1500)
    return tab.finished()


def test_the_download_is_small():
    files = (ROOT / "web/dist").iterdir()
    assert 1e6 < sum(len(gzip.compress(file.read_bytes(), 6)) for file in files) <= 5e6


@pytest.mark.parametrize("link", KINDS)
def test_a_scene_looks_as_it_does_natively(visit, link):
    shown = visit(link, (300, 225)).finished()
    png = native(link, "--size", "300x200", "-o", "-")
    right = np.array(Image.open(io.BytesIO(png)).convert("RGB"), float)
    blank = np.broadcast_to(right[0, 0], right.shape)
    assert difference(shown, right) < min(3, difference(blank, right) / 3)


def test_the_wheel_zooms_and_the_address_brings_the_view_back(visit):
    tab = visit("dragon")
    whole = tab.finished()
    zoomed = zoom(tab)
    assert difference(whole, zoomed) > 15
    tab.page.reload()
    assert difference(tab.finished(), zoomed) < 1
    tab.page.goto(f"{tab.site}#koch")
    tab.finished("Koch curve")
    tab.page.go_back()
    assert difference(tab.finished("Dragon curve"), zoomed) < 1


def test_the_wheel_zooms_before_the_pointer_has_moved(visit):
    tab = visit("dragon")
    tab.finished()
    wheel = "new WheelEvent('wheel', { clientX: 200, clientY: 150, deltaY: -300, bubbles: true })"
    tab.page.evaluate(f"() => document.querySelector('canvas').dispatchEvent({wheel})")
    tab.until(lambda: span(tab) < 1)


def test_a_dropped_file_opens_as_text_only_and_goes_into_the_address(visit):
    tab = visit("koch")
    tab.finished()
    tab.drop(("square.toml", SQUARE))
    assert green(tab.finished("alert(1)>")) == pytest.approx(0.81 * 3 / 4, abs=0.03)
    tab.until(lambda: tab.link().startswith("scene="))
    other = visit(tab.link())
    assert green(other.finished("alert(1)>")) > 0.5
    assert other.page.locator("img").count() == 0 and "<img" in other.page.title()

    tab.drop(("<b>bad.ifs", b"a { .5 0 0 .5 0 zero 1 }"))
    tab.until(lambda: "failed" in tab.status() and "<b>bad.ifs" in tab.status())
    assert tab.page.locator("b").count() == 0


def test_a_scene_finds_the_palette_that_is_dropped_with_it(visit):
    tab = visit("koch")
    tab.finished()
    scene = SQUARE.replace(b'color = "constant", ink = "#0f0"', b'palette = "green.map"')
    tab.drop(("a.toml", scene), ("green.map", b"0 200 0\n0 255 0\n"))
    assert green(tab.finished("alert(1)>")) > 0.5


def test_a_bad_address_is_explained_and_left_as_it_is(visit):
    tab = visit("dragn")
    tab.until(lambda: "failed" in tab.status())
    tab.page.wait_for_timeout(1500)
    assert "`dragon`" in tab.status() and tab.link() == "dragn"


def test_scenes_pictures_and_fields_are_downloads(visit, tmp_path):
    tab = visit("fern&tolerance=0.05", (600, 422))
    tab.finished()
    assert "tolerance = 0.05" in tab.download("Control+s", "a.toml").read_text()
    picture = Image.open(tab.download("Control+e", "a.png"))
    assert picture.size == (1920, 1080) and green(np.array(picture, float)) > 0.02
    assert "tolerance = 0.05" in picture.text["frond scene"]
    field = np.load(tab.download("Control+e", "a.npy"))
    native("fern", "--size", "1920x1080", "--tolerance", "0.01", "-o", tmp_path / "a.npy")
    assert np.abs(field - np.load(tmp_path / "a.npy")).sum() < 0.05


def test_fingers_pinch_and_pan(visit):
    tab = visit("gasket&span=1&center=0.5,0.5", has_touch=True)
    tab.finished()
    session = tab.page.context.new_cdp_session(tab.page)

    def stroke(fingers):
        for step in range(11):
            points = [
                {"x": x + step * dx, "y": 150, "id": at} for at, (x, dx) in enumerate(fingers)
            ]
            kind = "touchMove" if step else "touchStart"
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            tab.page.wait_for_timeout(150)
        session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        tab.page.wait_for_timeout(1500)
        return float(parse_qs(tab.link())["view.center"][0].strip('["').split(",")[0].strip('"'))

    assert stroke([(100, 15)]) == pytest.approx(0, abs=0.02)
    stroke([(160, -8), (240, 8)])
    assert span(tab) == pytest.approx(1 / 3, rel=0.25)


def test_thumbnails_mutants_and_editing(visit):
    tab = visit("gasket", (800, 422))
    home = tab.finished()
    tab.page.keyboard.press("u")
    tab.until(lambda: (tab.picture()[50:130, 295:375].max(axis=2) > 70).mean() > 0.03)
    tab.click(335, 90)
    tab.until(lambda: tab.link().startswith("scene="))
    tab.page.keyboard.press("Escape")
    assert difference(tab.finished()[:, 290:], home[:, 290:]) > 2
    tab.page.keyboard.press("g")
    tab.page.wait_for_timeout(1000)
    tab.page.keyboard.type("koch")
    tab.until(lambda: (tab.picture()[40:170, 295:425].max(axis=2) > 70).mean() > 0.01)
    tab.page.keyboard.press("Enter")
    tab.until(
        lambda: ": " in tab.status() and "Koch" in tab.status() or tab.page.keyboard.press("d")
    )
    tab.finished("Koch curve")
    tab.page.keyboard.press("2")
    tab.until(lambda: tab.link() == "koch&render.field=distance")


def test_without_webgpu_it_names_browsers(visit, launch):
    tab = visit("", browser=launch(["--disable-gpu"]))
    tab.page.wait_for_function("() => document.body.innerText.includes('Firefox')")
    assert "needs WebGPU" in tab.page.inner_text("#message")
    tab.faults.clear()


def test_the_browser_takes_every_variant_of_every_shader(visit):
    """`cargo test` writes them to the folder that FROND_SHADERS names."""
    files = sorted(Path(os.environ["FROND_SHADERS"]).glob("*.wgsl"))
    assert len(files) > 50
    compile_all = """async sources => {
        const device = await (await navigator.gpu.requestAdapter()).requestDevice();
        const faults = [];
        for (const [name, code] of sources) {
            device.pushErrorScope("validation");
            const { messages } = await device.createShaderModule({ code }).getCompilationInfo();
            await device.popErrorScope();
            const lines = code.split("\\n");
            faults.push(...messages.map(m => `${name}: ${m.message}: ${lines[m.lineNum - 1]}`));
        }
        return faults;
    }"""
    tab = visit("cantor")
    tab.finished()
    assert tab.page.evaluate(compile_all, [(file.name, file.read_text()) for file in files]) == []
