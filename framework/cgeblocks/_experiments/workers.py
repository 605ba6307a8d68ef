"""Making many runs: in this process, on this machine's cores, or on a cluster."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import BrokenExecutor, as_completed
from contextlib import AbstractContextManager, closing, nullcontext
from typing import Any, TypeAlias

import attrs

from .._config.entries import type_problem
from .._errors import CgeWarning, ConfigError
from .recipe import Recipe, WorkerError, forget_model

Watch: TypeAlias = Callable[[int], AbstractContextManager[Callable[[str], None]]]
Finished: TypeAlias = Generator[tuple[str, Any], None, None]

# Each worker has one core; more threads would only fight over the cores.
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# So that workers do not outlive a batch that was killed.
_IDLE_SECONDS = 60
_BYTES_PER_WORKER = 1_500_000_000


@attrs.frozen(eq=False)
class Job:
    """`function(recipe, *arguments)`, to be called wherever there is a free core."""

    title: str
    recipe: Recipe
    function: Callable[..., Any]
    arguments: tuple[Any, ...]

    def __call__(self) -> Any:
        with warnings.catch_warnings():
            # They are kept with the results, and the batch reports them.
            warnings.simplefilter("ignore", CgeWarning)
            return self.function(self.recipe, *self.arguments)


@attrs.frozen
class Workers:
    """Where runs are made. `watch(total)` gives a function to call after each of them."""

    jobs: int | None = None
    scheduler: str | None = None
    watch: Watch = lambda total: nullcontext(lambda text: None)

    def __attrs_post_init__(self) -> None:
        if self.jobs is not None and (type_problem(self.jobs, int) or self.jobs < 1):
            raise ConfigError(f"jobs must be a whole number of 1 or more, not {self.jobs!r}.")
        if self.scheduler is not None and not str(self.scheduler).strip():
            raise ConfigError("the scheduler's address is empty. Give it as tcp://HOST:PORT.")
        if self.jobs is not None and self.scheduler is not None:
            raise ConfigError("jobs counts local processes, so it does not go with a scheduler.")

    def run(self, jobs: Mapping[str, Job], keep: Callable[[str, Any], None]) -> None:
        """Hand each job's key and outcome to `keep`, as soon as it is finished."""
        if not jobs:
            return
        with self.watch(len(jobs)) as advance, closing(self._finished(jobs)) as finished:
            for key, outcome in finished:
                keep(key, outcome)
                advance(jobs[key].title)

    def _finished(self, jobs: Mapping[str, Job]) -> Finished:
        if self.scheduler is not None:
            from .cluster import on_cluster

            return on_cluster(jobs, self.scheduler)
        count = min(len(jobs), self.jobs or _default_count())
        return _in_turn(jobs) if count == 1 else _on_cores(jobs, count)


def _default_count() -> int:
    """One for each core, as far as the memory goes where the system tells its size."""
    from loky import cpu_count

    try:
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        return int(cpu_count(only_physical_cores=True))
    return max(1, min(int(cpu_count()), memory // _BYTES_PER_WORKER))


def _in_turn(jobs: Mapping[str, Job]) -> Finished:
    try:
        for key, job in jobs.items():
            yield key, job()
    finally:
        forget_model()


def _on_cores(jobs: Mapping[str, Job], count: int) -> Finished:
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(count, timeout=_IDLE_SECONDS, env=_ONE_THREAD)
    try:
        keys = {pool.submit(job): key for key, job in jobs.items()}
        for future in as_completed(keys):
            yield keys.pop(future), future.result()
    except BrokenExecutor:
        raise WorkerError(
            "a worker process died, perhaps for lack of memory. Run again with fewer jobs; the "
            "runs that were saved are not repeated."
        ) from None
    finally:
        pool.shutdown(kill_workers=True)
