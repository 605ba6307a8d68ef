"""Runs on an existing Dask cluster. Only the workers need cgeblocks, and none needs the files."""

from __future__ import annotations

import logging
import operator
import pickle
import threading
import warnings
from collections.abc import Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any

from .._errors import CgeWarning, ConfigError
from .recipe import Recipe, WorkerError
from .workers import Finished, Job

_RESUME = "Run again: the runs that were saved are not repeated."
# A worker's threads share one model, which solves one thing at a time.
_ONE_AT_A_TIME = threading.Lock()


def on_cluster(jobs: Mapping[str, Job], address: str) -> Finished:
    try:
        import distributed
    except ImportError:
        raise ConfigError('a scheduler needs Dask: pip install "cgeblocks[cluster]".') from None
    dask: Any = distributed
    try:
        # A client that is given a malformed address hangs when it is closed.
        dask.comm.resolve_address(address)
        client = dask.Client(address, set_as_default=False)
    except (OSError, ValueError, KeyError, RuntimeError) as error:
        raise ConfigError(
            f"no Dask scheduler answers at {address!r}: {error}. Give the address that `dask "
            "scheduler` printed, as tcp://HOST:PORT."
        ) from None
    with _without_log(), client:
        if not client.nthreads():
            warnings.warn(f"{address} has no worker yet; waiting for one.", CgeWarning, 2)
        keys = _submit(client, jobs)
        try:
            for future in dask.as_completed(list(keys), loop=client.loop):
                yield keys.pop(future), pickle.loads(future.result())
                future.release()
        except dask.KilledWorker:
            raise WorkerError(
                f"one run killed several workers, perhaps for lack of memory. {_RESUME}"
            ) from None
        except (CancelledError, OSError):
            raise WorkerError(f"the connection to {address} was lost. {_RESUME}") from None
        except (ImportError, AttributeError) as error:
            raise WorkerError(
                f"a worker cannot load cgeblocks: {error}. Install this version on every worker."
            ) from None


@contextmanager
def _without_log() -> Iterator[None]:
    """Dask logs tracebacks when it loses the scheduler, which we report in a sentence."""
    logger = logging.getLogger("distributed.client")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(level)


def _submit(client: Any, jobs: Mapping[str, Job]) -> dict[Any, str]:
    """A recipe is sent once, as a task: scattered data would be lost with the worker holding it.

    Everything travels as bytes, which the scheduler passes on without importing anything.
    """
    runners: dict[str, Any] = {}
    keys = {}
    for key, job in jobs.items():
        recipe = job.recipe
        if recipe.fingerprint not in runners:
            runner = pickle.dumps(partial(_run, recipe))
            runners[recipe.fingerprint] = client.submit(pickle.loads, runner, pure=False)
        call = pickle.dumps((job.function, job.arguments))
        keys[client.submit(operator.call, runners[recipe.fingerprint], call, pure=False)] = key
    return keys


def _run(recipe: Recipe, call: bytes) -> bytes:
    recipe.require_same_code()
    with _ONE_AT_A_TIME:
        return pickle.dumps(Job("", recipe, *pickle.loads(call))())
