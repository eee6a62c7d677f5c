"""The Python module, against mathematics and against the command line."""

import io
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import frond
import numpy as np
import pytest
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
FROND = os.environ.get("FROND", ROOT / "target/debug/frond")
HALF = np.eye(2) / 2
SQUARE = frond.Scene.from_maps([HALF] * 4, [[0, 0], [0.5, 0], [0, 0.5], [0.5, 0.5]])
ENDLESS = frond.Scene("fern").replace(size=(64, 64), samples=1e13)


def command(*words):
    return subprocess.run([FROND, *map(str, words)], check=True, capture_output=True).stdout


def python(code, **env):
    script = [sys.executable, "-c", f"import frond\n{code}"]
    return subprocess.run(script, env=os.environ | env, capture_output=True, text=True, check=False)


def test_distances_and_the_extent_agree_with_the_closed_form():
    scene = SQUARE.replace(size=(96, 64), center=(0, 0.75), span=2, field="distance")
    assert scene.extent == pytest.approx((-1.5, 1.5, -0.25, 1.75))
    found, report = frond.raw_field(scene)
    assert found.shape == (64, 96) and found.dtype == np.float32 and found.flags.writeable
    x, y = np.meshgrid(-1.5 + (np.arange(96) + 0.5) / 32, 1.75 - (np.arange(64) + 0.5) / 32)
    exact = 32 * np.hypot(x - x.clip(0, 1), y - y.clip(0, 1))
    assert report.bound and np.abs(found - exact).max() <= report.error == 0.25


def test_weights_and_rows_of_matrices_are_read_as_given():
    scene = frond.Scene.from_maps([HALF] * 3, [[0, 0], [0.5, 0], [0, 0.5]], weights=[5, 2, 3])
    mass = frond.values(scene.replace(size=(2, 2), center=(0.5, 0.5), span=1))
    assert mass == pytest.approx(np.array([[0.3, 0], [0.5, 0.2]]), abs=0.01)
    # The one map's fixed point solves (1 - matrix) x = offset.
    matrix, offset = np.array([[0.5, 0.25, 0], [0, 0.5, 0.1], [0, 0, 0.2]]), np.array([1, 2, 3])
    ball = frond.info(frond.Scene.from_maps([matrix], [offset]))["ball"]
    assert ball["center"] == pytest.approx(np.linalg.solve(np.eye(3) - matrix, offset), abs=1e-3)


def test_results_are_those_of_the_command_line(tmp_path):
    scene, flags = frond.Scene("dragon").replace(size=(40, 30)), ["dragon", "--size", "40x30"]
    command("render", *flags, "-o", tmp_path / "a.npy")
    assert np.array_equal(frond.values(scene), np.load(tmp_path / "a.npy"))
    picture = Image.open(io.BytesIO(command("render", *flags, "-o", "-"))).convert("RGBA")
    assert np.array_equal(frond.render(scene), picture)
    assert frond.info(scene) == json.loads(command("info", *flags, "--json"))
    assert frond.probe(scene, (2, 1)) == json.loads(command("probe", *flags, "--at=2,1", "--json"))
    assert frond.probe(SQUARE, np.array([0.3, 0.3]))["escape"] == np.inf


@pytest.mark.parametrize("blur", [{}, {"animation.shutter": 0.5}])
def test_frames_are_those_of_a_saved_animation(tmp_path, blur):
    scene = frond.Scene("gasket").replace(blur, size=(32, 24), frames=3)
    frames, animation = frond.frames(scene, zoom=10**400), frond.Animation(scene, zoom="1e400")
    animation.save(tmp_path / "%d.png")
    assert frames.shape == (3, 24, 32, 4) and not np.array_equal(frames[0], frames[2])
    for number, frame in enumerate(animation):
        assert np.array_equal(frame, frames[number])
        assert np.array_equal(frame, Image.open(tmp_path / f"{number}.png").convert("RGBA"))
    assert animation.scene(-1).get("zoom") == "1e400"


def test_replace_takes_any_key_and_changes_nothing(tmp_path):
    (tmp_path / "two.map").write_text("0 0 0\n255 0 0\n")
    fern = frond.Scene("fern")
    keys = {"map.2.weight": np.float32(3), "map.1.matrix": HALF / 4}
    other = fern.replace(keys, center=(Fraction(1, 3), 2), palette=tmp_path / "two.map", snap=True)
    assert fern == frond.Scene.builtin("fern") != other == pickle.loads(pickle.dumps(other))
    assert other.get("map.2.weight") == "3.0" and "#ff0000" in other.get("palette")
    assert sum(other.replace(snap=None).extent[:2]) == pytest.approx(2 / 3)
    assert fern.replace(zoom=1e6).replace(span=2).get("zoom") is None


def test_files_open_and_save(tmp_path):
    flames = ROOT / "tests/data/flames.flame"
    names = frond.entries(flames)
    with pytest.warns(frond.Note, match=f"first of {len(names)} entries") as notes:
        assert frond.Scene(flames).name == names[0]
    assert notes[0].filename == __file__
    assert frond.Scene(flames, 1) == frond.Scene.open(flames, names[1])
    small = SQUARE.replace(size=(16, 8))
    assert frond.save(small, tmp_path / "a.png").error < 0.03
    small.save(tmp_path / "a.toml")
    assert frond.Scene(tmp_path / "a.png") == frond.Scene(str(tmp_path / "a.toml")) == small


def test_a_notebook_gets_a_picture():
    png = frond.Scene("gasket").replace(size=(6400, 640))._repr_png_()
    assert Image.open(io.BytesIO(png)).size == (640, 64)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: frond.Scene.from_maps(HALF, [0, 0]), r"shape \(N, 2, 2\)"),
        (lambda: frond.Scene.from_maps([HALF], [[0, 0, 0]]), r"offsets need shape \(1, 2\)"),
        (lambda: frond.Scene.from_maps([HALF], [[0, 0]], [1, 2]), "weights need shape"),
        (lambda: frond.Scene.from_maps([HALF * 1j], [[0, 0]]), "real numbers"),
        (lambda: frond.Scene.from_maps([HALF, [1]], [[0, 0]]), "real numbers"),
        (lambda: frond.Scene.from_maps([HALF], [[0, np.nan]]), "offset of map 1"),
        (lambda: frond.Scene.from_maps(np.zeros((0, 2, 2)), np.zeros((0, 2))), "map"),
        (lambda: frond.values(frond.Scene.from_maps([4 * HALF], [[1, 0]])), "attractor"),
        (lambda: SQUARE.replace(span=np.inf), "finite"),
        (lambda: SQUARE.replace(size=(0, 5)), "size"),
        (lambda: SQUARE.replace(size=object()), "cannot be a object"),
        (lambda: SQUARE.replace(pallete="ocean"), "palette"),
        (lambda: SQUARE.replace({"view.rotate": 5}).extent, "not turned"),
        (lambda: SQUARE.replace(center=(0.3, 0.3), span=1e-30).extent, "too deep"),
        (lambda: frond.Scene("dragn"), "dragon"),
        (lambda: frond.Scene("no.ifs"), "cannot read no.ifs"),
        (lambda: frond.probe(SQUARE, (1, 2, 3, 4)), "at"),
        (lambda: frond.Animation(SQUARE), "no keyframes"),
        (lambda: frond.use_device("no such"), "no adapter matches"),
    ],
)
def test_bad_input_raises_a_value_error(call, message):
    with pytest.raises(ValueError, match=message) as caught:
        call()
    assert isinstance(caught.value, frond.InputError)


def test_other_failures_have_their_own_kinds(tmp_path):
    with pytest.raises(OSError, match="no folder"):
        frond.save(SQUARE, tmp_path / "no" / "a.png")
    with pytest.raises(TypeError, match="frond.Scene"):
        frond.values("fern")
    # No device is needed before the first render.
    code = "s = frond.Scene('fern'); print(frond.info(s)['space']); frond.values(s)"
    done = python(code, WGPU_BACKEND="noop")
    assert done.stdout == "2\n" and "frond.DeviceError: no GPU adapter was found" in done.stderr


@pytest.fixture
def interruptible():
    """A shell starts a background job with SIGINT ignored, and Python leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux keeps to this limit")
def test_a_result_too_large_for_memory_raises_before_the_work():
    code = """
import resource
scene = frond.Scene('fern').replace(size=(60000, 60000))
frond.values(scene.replace(size=(8, 8)))
resource.setrlimit(resource.RLIMIT_AS, (10 << 30, 10 << 30))
for call in frond.values, frond.render:
    try:
        call(scene, progress=lambda fraction: 1 / (fraction == 0))
    except MemoryError as error:
        print(error)
"""
    assert python(code).stdout.count("14400 MB") == 2


def test_an_array_can_be_changed_and_outlives_its_scene():
    row = frond.values(SQUARE.replace(size=(8, 8), center=(0.5, 0.5), span=1))[3]
    frond.values(SQUARE.replace(size=(8, 8), field="distance"))
    row *= 64
    assert row == pytest.approx(np.ones(8), abs=0.1)


def test_long_work_frees_the_gil_and_stops_on_ctrl_c(interruptible):
    # This thread could not send the signal if the render held the GIL.
    started = threading.Event()

    def interrupt():
        started.wait()
        signal.raise_signal(signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        frond.values(ENDLESS, progress=lambda fraction: fraction > 0 and started.set())
    assert frond.values(SQUARE.replace(size=(8, 8))).sum() == pytest.approx(1)


def test_progress_is_shown_and_wiped(capsys, interruptible):
    threading.Timer(2.5, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        frond.render(ENDLESS, progress=True)
    shown = capsys.readouterr().err
    assert shown.startswith("\rfrond [") and shown.endswith(" \r")


def test_threads_share_the_device():
    scenes = [SQUARE.replace(size=(16, 16), seed=seed, method="chaos") for seed in range(6)]
    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(frond.values, scenes))
    assert np.array_equal(together, [frond.values(scene) for scene in scenes])


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
def test_a_forked_child_gets_an_error_and_does_not_hang():
    code = """
import os
scene = frond.Scene("gasket").replace(size=(8, 8))
frond.values(scene)
if os.fork():
    os.wait()
else:
    try: frond.values(scene)
    except frond.DeviceError as error: print(error, flush=True)
    os._exit(0)
"""
    assert "spawn" in python(code).stdout


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_sweep_does_not_grow():
    def megabytes(count):
        for _ in range(count):
            maps = random.uniform(-0.45, 0.45, (3, 2, 2)), random.normal(size=(3, 2))
            frond.values(frond.Scene.from_maps(*maps).replace(size=(32, 32), samples=1e4))
        time.sleep(0.1)
        return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6

    random = np.random.default_rng(1)
    assert -megabytes(100) + megabytes(400) < 15


def test_the_example_draws_the_papers(tmp_path):
    script = [sys.executable, ROOT / "examples/papers.py", tmp_path / "a.png"]
    subprocess.run(script, check=True, env=os.environ | {"MPLBACKEND": "Agg"})
    picture = np.array(Image.open(tmp_path / "a.png").convert("L"))
    panels = picture.reshape(2, 450, 3, 450)[:, 60:-60, :, 60:-60]
    assert (panels.std(axis=(1, 3)) > 10).all()


def test_the_minibrot_of_period_three_is_found():
    near = frond.Scene("mandelbrot").replace(center=(-1.76, 0.001), span=0.03)
    c = complex(*json.loads(near.zoom_to_minibrot().get("view.center")))
    assert abs(c + 1.76) < 0.03
    assert abs((c * c + c) ** 2 + c) < 1e-9
