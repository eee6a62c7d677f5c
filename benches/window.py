"""The window under Xvfb: its first picture, its rest, and `frond bench`'s scripted motions."""

import json
import os
import subprocess
import time
from pathlib import Path

import numpy as np
from common import FROND, SCRATCH, against, row, run, table

WIDTH, HEIGHT = 1280, 720


def green_pixels() -> int:
    """On the screen, which Xvfb keeps at the end of a file. Only the fern is green."""
    screen = (SCRATCH / "Xvfb_screen0").read_bytes()[-4 * WIDTH * HEIGHT :]
    blue, green, red, _ = np.frombuffer(screen, np.uint8).reshape(-1, 4)[::16].T.astype(int)
    return int(((green > red + 40) & (green > blue + 40)).sum())


def processor_seconds(process: int) -> float:
    user, system = Path(f"/proc/{process}/stat").read_text().split()[13:15]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def start_and_rest(env: dict[str, str]) -> None:
    start = time.perf_counter()
    with subprocess.Popen([FROND, "view", "fern"], env=os.environ | env) as window:
        while green_pixels() < 100 and window.poll() is None:
            time.sleep(0.02)
        first = time.perf_counter() - start
        time.sleep(6)
        before = processor_seconds(window.pid)
        time.sleep(5)
        resting = (processor_seconds(window.pid) - before) / 5
        window.kill()
    # The next run must not find this one's picture.
    while green_pixels() >= 100:
        time.sleep(0.05)
    cache = "empty" if "MESA_SHADER_CACHE_DISABLE" in env else "filled"
    row(cache, against(first, most=1), against(100 * resting, most=5))


def motions(env: dict[str, str]) -> None:
    columns = ["scene", "redraw ms", "moving ms, 95%", "times", "new pictures a second"]
    table(f"Motion at {WIDTH}x{HEIGHT}", *columns)
    output = run([FROND, "bench", "--size", "64x64", "--json"], env).output
    found = json.loads(output)["motion"]
    for motion in found:
        redraw, moving = motion["redraw_seconds"], motion["moving_seconds_p95"]
        ratio = against(moving / redraw, most=1.5)
        row(motion["name"], 1e3 * redraw, 1e3 * moving, ratio, motion["pictures_per_second"])
    table("Frames against their finished pictures", "scene", "newest alone", "reprojected", "ratio")
    compared = [motion for motion in found if motion["difference"] is not None]
    for alone, reprojected in zip(compared[::2], compared[1::2], strict=True):
        before, after = alone["difference"], reprojected["difference"]
        row(alone["name"].split()[0], before, after, against(after / before, most=0.5))


def memory(env: dict[str, str]) -> None:
    table("After ten seconds of motion and five of rest", "scene", "peak MB")
    for scene, key in [("dragon", "space"), ("menger", "w"), ("lantern", "plus")]:
        with subprocess.Popen([FROND, "view", scene], env=os.environ | env) as window:
            focus = "search --sync --onlyvisible --name frond windowfocus --sync sleep 5"
            script = f"{focus} keydown {key} sleep 10 keyup {key} key Escape sleep 5"
            subprocess.run(["xdotool", *script.split()], env=os.environ | env, check=True)
            status = Path(f"/proc/{window.pid}/status").read_text()
            window.kill()
        row(scene, against(int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e6, most=600))


def main() -> None:
    screen = ["-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-fbdir", str(SCRATCH)]
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", *screen]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout is not None
            env = {"DISPLAY": f":{server.stdout.readline().strip()}", "WAYLAND_DISPLAY": ""}
            env["XDG_STATE_HOME"] = str(SCRATCH)
            motions(env)
            memory(env)
            table("`frond view fern`", "shader cache", "s to a picture", "% of a core at rest")
            for more in ({"MESA_SHADER_CACHE_DISABLE": "true"}, {}):
                start_and_rest(env | more)
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
