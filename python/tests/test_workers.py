"""Renders on the workers of an executor, and films."""

import os
import pickle
import signal
from concurrent.futures import ThreadPoolExecutor

import frond
import numpy as np
import pytest
from distributed import Client, LocalCluster

SCENES = [
    frond.Scene("fern").replace(size=(96, 64)),
    frond.Scene("dragon").replace(size=(96, 64), field="distance", tile=32),
    frond.Scene("lantern").replace(size=(96, 64), samples=2e6),
    frond.Scene("tetrahedron").replace(size=(48, 32), passes=4),
]


@pytest.fixture(scope="module")
def client():
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **settings) as cluster, Client(cluster) as client:
        yield client


@pytest.mark.parametrize("scene", SCENES, ids=repr)
def test_dask_gives_the_result_of_one_process(client, scene, tmp_path):
    executor = client.get_executor()
    found, report = frond.raw_field(scene, executor=executor)
    expected, direct = frond.raw_field(scene)
    assert np.array_equal(found, expected) and report == direct
    assert np.array_equal(frond.render(scene, executor=executor, parts=3), frond.render(scene))
    for name in ["a.png", "a.npy"]:
        frond.save(scene, tmp_path / name)
        expected = (tmp_path / name).read_bytes()
        frond.save(scene, tmp_path / name, executor=executor)
        assert (tmp_path / name).read_bytes() == expected
    assert sorted(os.listdir(tmp_path)) == ["a.npy", "a.png"]


def test_a_worker_that_is_killed_halfway_changes_nothing(client):
    scene, fractions = frond.Scene("lantern").replace(size=(96, 64), samples=2e8), []
    victims = [min(client.run(os.getpid).values())]

    def kill_one(fraction):
        fractions.append(fraction)
        if fraction > 0.3 and victims:
            os.kill(victims.pop(), signal.SIGKILL)

    found = frond.render(scene, kill_one, executor=client.get_executor(), parts=8)
    assert not victims and np.array_equal(found, frond.render(scene))
    assert fractions[-1] == 1 and len(set(fractions)) > 4


def test_animations_pickle_and_take_an_executor(client, tmp_path):
    scene = frond.Scene("dragon").replace({"animation.blur": 2}, size=(48, 32), frames=4)
    animation, expected = frond.Animation(scene, zoom="1e9"), frond.frames(scene, zoom="1e9")
    assert np.array_equal(pickle.loads(pickle.dumps(animation))[3], expected[3])
    assert np.array_equal(frond.frames(scene, "1e9", executor=client.get_executor()), expected)
    animation.save(tmp_path / "a.gif")
    animation.save(tmp_path / "b.gif", executor=client.get_executor())
    assert (tmp_path / "a.gif").read_bytes() == (tmp_path / "b.gif").read_bytes()
    assert sorted(os.listdir(tmp_path)) == ["a.gif", "b.gif"]


def test_any_executor_serves_and_a_workers_error_arrives(client):
    with ThreadPoolExecutor(2) as threads:
        assert np.array_equal(frond.values(SCENES[0], executor=threads), frond.values(SCENES[0]))
        with pytest.raises(frond.InputError, match="no part 1/0"):
            frond.values(SCENES[0], executor=threads, parts=0)
    stretching = frond.Scene.from_maps([2 * np.eye(2)] * 2, [[0, 0], [1, 0]])
    with pytest.raises(frond.InputError, match="contract"):
        frond.values(stretching, executor=client.get_executor())
    with pytest.raises(TypeError, match="get_executor"):
        frond.values(SCENES[0], executor=client)


def test_films_go_on_and_merge(tmp_path):
    scene, paths = SCENES[2], [tmp_path / "1.film", tmp_path / "2.film"]
    for number, path in enumerate(paths, 1):
        frond.save(scene, path, part=(number, 2))
    whole = frond.save(frond.merge(paths), tmp_path / "a.film")
    film = frond.Scene(tmp_path / "a.film")
    assert whole.new_samples == 0
    assert np.array_equal(frond.render(film.replace(gamma=2)), frond.render(scene.replace(gamma=2)))
    more = frond.save(film.replace(samples=None), tmp_path / "a.png", time=0.3)
    assert more.samples - more.new_samples == whole.samples < more.samples
    with pytest.raises(frond.InputError, match="part 2/2 is missing"):
        frond.merge(paths[:1])
