"""Work on the workers of a `concurrent.futures` executor.

The executor does all scheduling, and any retrying. A task follows from its arguments alone, and
returns the bytes of a file, so the workers need no folder in common.
"""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from . import _frond
from ._errors import InputError, OutputError, warn
from ._scene import Scene, inner

Tell = Callable[[float], object]
Result = TypeVar("Result")

LEAST_PARTS = 4
WORKERS_SHARE = 0.95
"""Of the progress. The rest is the merge."""
POLL_SECONDS = 0.1


def ignore(_: float) -> None:
    pass


def results(
    executor: Executor, task: Callable[..., Result], calls: Iterable[tuple[Any, ...]], tell: Tell
) -> Iterator[tuple[int, Result]]:
    """The index and the result of each call of `task`, as they come. A failure cancels the rest."""
    if not callable(getattr(executor, "submit", None)) or hasattr(executor, "get_executor"):
        raise TypeError(
            "`executor` must be a concurrent.futures executor, such as Dask's "
            f"client.get_executor(), not a {type(executor).__name__}"
        )
    waiting: dict[Future[Result], int] = {}
    try:
        for index, arguments in enumerate(calls):
            waiting[executor.submit(task, *arguments)] = index
        count = len(waiting)
        while waiting:
            for future in wait(waiting, POLL_SECONDS, FIRST_COMPLETED).done:
                yield waiting.pop(future), future.result()
            tell(1 - len(waiting) / count)
    finally:
        for future in waiting:
            future.cancel()


def render_part(scene: Scene, number: int, count: int) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "part.film")
        _frond.save(inner(scene), path, ignore, None, (number, count))
        return path.read_bytes()


def _usual_parts(executor: Executor) -> int:
    """Two for each worker, where the executor lets on how many it has."""
    client = getattr(executor, "_client", None)
    workers = len(client.nthreads()) if client else getattr(executor, "_max_workers", 0)
    return max(LEAST_PARTS, 2 * workers)


@contextmanager
def shared(
    scene: Scene,
    executor: Executor | None,
    parts: int | None,
    tell: Tell,
    raw: bool | None,
    folder: Path | None = None,
) -> Iterator[tuple[_frond.Scene, Tell]]:
    """`scene` with the film that the workers have made of it, and what to tell of the rest.

    That film is `raw` or not, unless the scene is to say. Its parts are kept in `folder` meanwhile.
    """
    if executor is None and parts is not None:
        raise InputError("`parts` is for an `executor`")
    if executor is not None and inner(scene).has_film():
        warn(["the scene goes on from its film here, without the executor"])
    if executor is None or inner(scene).has_film():
        yield inner(scene), tell
        return
    count = _usual_parts(executor) if parts is None else parts
    _frond.check_part(1, count)
    task = scene if raw is None else scene.replace({"output.raw": raw})
    if folder is not None and not folder.is_dir():
        raise OutputError(f"there is no folder {folder}")
    with tempfile.TemporaryDirectory(prefix=".frond-parts-", dir=folder) as place:
        paths = [Path(place, f"{number}.film") for number in range(1, count + 1)]
        calls = ((task, number, count) for number in range(1, count + 1))
        for index, film in results(executor, render_part, calls, lambda x: tell(WORKERS_SHARE * x)):
            paths[index].write_bytes(film)
        merged = inner(scene).with_film_of(_frond.Scene.merge(paths))
        yield merged, lambda x: tell(WORKERS_SHARE + (1 - WORKERS_SHARE) * x)
