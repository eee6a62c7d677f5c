"""Serves web/dist on localhost, and drives headless Chromium on it."""

import base64
import functools
import http.server
import io
import os
import shutil
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parents[2]
QUIET = [
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
SOFTWARE_WEBGPU = [
    "--enable-unsafe-webgpu",
    "--enable-features=Vulkan",
    "--use-vulkan=swiftshader",
    "--use-webgpu-adapter=swiftshader",
    "--use-angle=swiftshader",
]
STATUS_BAR = 25

DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, data] of files) {
        const bytes = Uint8Array.from(atob(data), letter => letter.charCodeAt(0));
        dataTransfer.items.add(new File([bytes], name));
    }
    const drop = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
    document.querySelector("canvas").dispatchEvent(drop);
}"""


class Handler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


class Tab:
    def __init__(self, browser, site, link, size, script="", **options):
        """`script` runs before the page's own."""
        viewport = {"width": size[0], "height": size[1]}
        self.page = browser.new_page(viewport=viewport, **options)
        self.page.set_default_timeout(120_000)
        self.site, self.faults = site, []
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", self.note)
        self.page.add_init_script(script)
        self.page.goto(f"{site}#{link}")

    def note(self, message):
        if message.type in ("error", "warning"):
            self.faults.append(message.text)

    def status(self):
        return self.page.text_content("#status")

    def link(self):
        return self.page.evaluate("location.hash")[1:]

    def until(self, done):
        """The time limit only keeps a failure from hanging."""
        start = time.monotonic()
        while not done():
            failure = self.page.is_visible("#message") and self.page.text_content("#message")
            assert time.monotonic() - start < 120, (self.status(), failure, self.faults)
            assert not self.faults, (self.status(), failure)
            self.page.wait_for_timeout(100)

    def finished(self, name=""):
        """The picture, once the scene of this name is drawn."""
        self.until(lambda: f"{name}: finished" in self.status() or ": failed" in self.status())
        assert ": finished" in self.status()
        return self.picture()

    def picture(self):
        shot = Image.open(io.BytesIO(self.page.screenshot())).convert("RGB")
        return np.array(shot, float)[:-STATUS_BAR]

    def drop(self, *files):
        self.page.evaluate(DROP, [(name, base64.b64encode(data).decode()) for name, data in files])

    def click(self, x, y):
        self.page.mouse.move(x, y)
        self.page.mouse.click(x, y, delay=100)
        self.page.wait_for_timeout(400)

    def download(self, key, name):
        """Answers the dialog that `key` opens, or that is open."""
        if key:
            before = self.picture()
            self.page.keyboard.press(key)
            self.until(lambda: np.abs(self.picture() - before).mean() > 1)
        self.page.wait_for_timeout(500)
        self.page.keyboard.type(name)
        with self.page.expect_download() as download:
            self.page.keyboard.press("Enter")
        assert download.value.suggested_filename == name
        return Path(download.value.path())


@pytest.fixture(scope="session")
def site():
    handler = functools.partial(Handler, directory=ROOT / "web/dist")
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="session")
def launch():
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert chromium, "install chromium, or name it in CHROMIUM"
    with sync_playwright() as playwright:
        yield lambda flags: playwright.chromium.launch(executable_path=chromium, args=QUIET + flags)


@pytest.fixture(scope="session")
def browser(launch):
    return launch(SOFTWARE_WEBGPU)


@pytest.fixture
def visit(browser, site):
    tabs = []

    def open_tab(link, size=(400, 325), browser=browser, **options):
        tabs.append(Tab(browser, site, link, size, **options))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.page.close()
    assert not [fault for tab in tabs for fault in tab.faults]
