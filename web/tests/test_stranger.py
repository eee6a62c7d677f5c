"""What a visitor does without a manual: Back, Home, pasting, exporting, and all that on a phone."""

import io
from urllib.parse import parse_qs

import numpy as np
from PIL import Image
from test_page import SQUARE, difference, green, zoom

PHONE = {"size": (390, 700), "has_touch": True, "is_mobile": True}
PASTE = """text => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    const paste = new ClipboardEvent("paste", { clipboardData, bubbles: true });
    document.activeElement.dispatchEvent(paste);
}"""
KEYS_TAKEN = """() => {
    window.taken = [];
    const note = event => setTimeout(() => event.defaultPrevented && taken.push(event.key));
    window.addEventListener("keydown", note, { capture: true });
}"""


def stroke(tab, start, end):
    session = tab.page.context.new_cdp_session(tab.page)
    for step, (x, y) in enumerate(np.linspace(start, end, 9)):
        touch = {"type": "touchMove" if step else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        session.send("Input.dispatchTouchEvent", touch)
        tab.page.wait_for_timeout(100)
    session.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    tab.page.wait_for_timeout(1000)


def tap(tab, x, y):
    tab.page.touchscreen.tap(x, y)
    tab.page.wait_for_timeout(1000)


def test_back_returns_to_the_view_and_home_to_the_whole(visit):
    tab = visit("dragon")
    whole, zoomed = tab.finished(), zoom(tab)
    tab.page.keyboard.press("g")
    tab.page.wait_for_timeout(1000)
    tab.page.keyboard.type("sierpinski gasket")
    tab.page.keyboard.press("Enter")
    tab.until(lambda: tab.link().startswith("gasket"))
    tab.page.go_back()
    assert difference(tab.finished("Dragon curve"), zoomed) < 1
    tab.page.reload()
    tab.finished()
    tab.page.keyboard.press("h")
    tab.until(lambda: difference(tab.picture(), whole) < 1)


def test_edits_are_asked_about_after_a_reload(visit):
    tab = visit("koch")
    tab.finished()
    tab.page.keyboard.press("2")
    tab.until(lambda: "distance" in tab.link())
    tab.page.reload()
    before = tab.finished()
    tab.drop(("square.toml", SQUARE))
    tab.until(lambda: difference(tab.picture(), before) > 3)
    assert "Koch" in tab.status()
    tab.page.keyboard.press("d")
    assert green(tab.finished("alert(1)>")) > 0.5


def test_the_browser_keeps_its_keys_and_a_scene_is_pasted(visit):
    tab = visit("koch")
    tab.finished()
    tab.page.evaluate(KEYS_TAKEN)
    for key in ["Alt+ArrowRight", "Control+v", "ArrowUp"]:
        tab.page.keyboard.press(key)
    tab.until(lambda: "ArrowUp" in tab.page.evaluate("taken"))
    assert not {"ArrowRight", "v"} & set(tab.page.evaluate("taken"))
    tab.page.evaluate(PASTE, SQUARE.decode())
    assert green(tab.finished("alert(1)>")) > 0.5


def test_an_animation_is_downloaded_as_a_gif(visit):
    tab = visit("koch", (1000, 422))
    tab.finished()
    keys = b"[render]\nsamples = 1e6\n[animation]\nframes = 3\n"
    keys += b"[[key]]\ntime = 0\nzoom = 0.5\n[[key]]\ntime = 1\nzoom = 1\n"
    tab.drop(("a.toml", SQUARE + keys))
    tab.finished("alert(1)>")
    tab.click(225, 20)
    tab.click(545, 387)
    gif = Image.open(io.BytesIO(tab.download(None, "a.gif").read_bytes()))
    assert (gif.size, gif.n_frames) == ((640, 360), 3)
    first = green(np.array(gif.convert("RGB"), float))
    gif.seek(2)
    assert 3.5 < green(np.array(gif.convert("RGB"), float)) / first < 4.5


def test_a_flame_is_downloaded_in_tiles(visit):
    tab = visit("lantern&flame.quality=1&tile=512", (600, 422))
    tab.finished()
    picture = np.array(Image.open(tab.download("Control+e", "a.tif")).convert("L"))
    assert picture.shape == (1080, 1920) and (picture > 40).mean() > 0.03


def test_a_phone_scrolls_slides_types_and_dismisses(visit):
    tab = visit("lantern&flame.quality=2", **PHONE)
    tab.finished()
    tap(tab, 28, 688)
    before, link = tab.picture()[420:], tab.link()
    stroke(tab, (60, 514), (66, 354))
    stroke(tab, (60, 640), (66, 540))
    assert np.abs(tab.picture()[420:] - before).mean() > 3 and tab.link() == link
    stroke(tab, (60, 572), (200, 576))
    tab.until(lambda: "style.exposure" in parse_qs(tab.link()))

    tab.page.evaluate(PASTE, "no scene")
    tab.until(lambda: "failed" in tab.status())
    tap(tab, 44, 118)
    tab.until(lambda: "failed" not in tab.status())

    tap(tab, 80, 362)
    tap(tab, 150, 18)
    assert tab.page.evaluate("document.activeElement.id") == "typing"
    # As an on-screen keyboard does it: with texts and no keys.
    tab.page.keyboard.insert_text("kochx")
    tab.page.keyboard.press("Backspace")
    tab.page.keyboard.press("Enter")
    tab.until(lambda: "Koch" in tab.status() or tab.page.keyboard.press("d"))


def test_a_flame_refines_and_takes_a_variation_from_the_gallery(visit):
    tab = visit("lantern&flame.quality=1", (720, 522))
    noisy = tab.finished()[:, 280:]
    tab.page.keyboard.press("c")
    tab.until(lambda: np.abs(tab.picture()[:, 280:] - noisy).mean() > 0.7)
    tab.page.keyboard.press("c")
    tab.page.keyboard.press("m")
    tab.page.wait_for_timeout(1000)
    tab.click(60, 457)
    tab.page.wait_for_timeout(1000)
    tab.page.keyboard.type("swirl")
    tab.page.keyboard.press("Enter")
    tab.until(lambda: "map.1.variations.swirl" in tab.link())


def test_a_collage_keeps_its_picture_through_a_reload(visit):
    def red(picture):
        return (picture[..., 0] > picture[..., 1] + 60).mean()

    tab = visit("koch", (720, 422))
    tab.finished()
    tab.click(27, 20)
    tab.click(40, 68)
    before, png = red(tab.finished("New IFS")), io.BytesIO()
    Image.new("RGB", (16, 16), "red").save(png, "png")
    tab.drop(("red.png", png.getvalue()))
    tab.until(lambda: red(tab.picture()) > before + 0.2)
    tab.page.wait_for_timeout(1500)
    tab.page.reload()
    assert red(tab.finished("New IFS")) > before + 0.2


def test_the_sun_is_lowered(visit):
    tab = visit("menger&passes=1", (720, 322))
    tab.finished()
    tab.click(135, 232)
    tab.page.keyboard.type("20")
    tab.page.keyboard.press("Enter")
    tab.until(lambda: parse_qs(tab.link()).get("light.sun") == ["[-28, 20]"])


def test_a_formula_is_typed_and_goes_into_the_link(visit):
    tab = visit("mandelbrot", size=(900, 500))
    quadratic = tab.finished()
    tab.page.keyboard.press("m")
    tab.page.wait_for_timeout(1000)
    tab.click(140, 240)
    tab.page.keyboard.type("^2", delay=200)
    tab.until(lambda: tab.link().startswith("scene="))
    tab.page.reload()
    assert difference(tab.finished()[:, 300:], quadratic[:, 300:]) > 3
