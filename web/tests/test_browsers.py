"""What other browsers and systems do otherwise, injected into Chromium."""

import numpy as np

MAC = "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 Safari/605.1.15"

# Firefox reports finished work at the next tick of a timer.
LATE_REPORTS = """{
    let waiting = [];
    setInterval(() => waiting.splice(0).forEach(resume => resume()), 100);
    const tick = () => new Promise(resume => waiting.push(resume));
    for (const [owner, name] of [[GPUQueue, "onSubmittedWorkDone"], [GPUBuffer, "mapAsync"]]) {
        const prompt = owner.prototype[name];
        owner.prototype[name] = function (...given) {
            return prompt.apply(this, given).then(tick);
        };
    }
}"""
COUNT_REPORTS = """{
    window.reports = 0;
    const report = GPUQueue.prototype.onSubmittedWorkDone;
    GPUQueue.prototype.onSubmittedWorkDone = function () {
        window.reports++;
        return report.call(this);
    };
}"""
# Safari writes only inside the handler of a click or a key.
CLIPBOARD = """navigator.clipboard.writeText = async text => {
    if (STRICT && window.event?.type != "click") throw new DOMException("", "NotAllowedError");
    window.copied = text;
};"""


def test_late_reports_get_longer_slices_and_the_same_picture(visit):
    def draw(script):
        tab = visit("dragon&render.samples=3e8", (200, 175), script=COUNT_REPORTS + script)
        return tab.finished(), tab.page.evaluate("reports")

    (prompt, submissions), (late, fewer) = draw(""), draw(LATE_REPORTS)
    assert np.abs(prompt - late).mean() < 1
    assert fewer < 0.75 * submissions


def test_a_mac_takes_cmd_for_its_shortcuts(visit):
    tab = visit("cantor", script="const STRICT = false;" + CLIPBOARD, user_agent=MAC)
    tab.finished()
    tab.page.keyboard.press("Meta+c", delay=200)
    tab.until(lambda: "copied" in tab.status())
    assert "cantor" in tab.page.evaluate("copied")


def test_a_refused_copy_is_offered_and_not_called_done(visit):
    tab = visit("cantor", script="const STRICT = true;" + CLIPBOARD)
    tab.finished()
    tab.page.keyboard.press("Control+c", delay=200)
    tab.until(lambda: tab.page.is_visible("#copy"))
    assert "copied" not in tab.status()
    tab.page.click("#copy-now")
    tab.until(lambda: not tab.page.is_visible("#copy"))
    assert "cantor" in tab.page.evaluate("copied")


def test_an_older_webgpu_is_told_which_browser_it_needs(visit):
    tab = visit("", script="delete GPUDevice.prototype.adapterInfo")
    tab.page.wait_for_function("() => document.body.innerText.includes('Edge 132')")
