"""What runs inside an actor."""

import contextlib
import faulthandler
import importlib
import os
import pickle
import time
from pathlib import Path
from typing import Any

import ray

from raysca.cluster.installation import installation
from raysca.core.threads import one_blas_thread

os.environ.setdefault("NUMBA_NUM_THREADS", "1")  # or Numba would see every core


class Worker:
    """Keeps only caches between calls, so losing it loses nothing but the call under way."""

    def prepare(self, module: str) -> tuple[str, str, tuple[str, ...]]:
        """Import the module whose tasks will come. Returns the node, the file for a crash, and the installation.

        Drivers of other versions call this too, to learn that they differ: keep its signature, and its answer plain.
        """
        from raysca.cluster import time_limit

        # Ray limits BLAS only where the user has not. The limit lasts as long as the actor: setting it is slow.
        self._lifetime = contextlib.ExitStack()
        self._lifetime.enter_context(one_blas_thread())
        importlib.import_module(module)
        node = ray.get_runtime_context().get_node_id()
        # Beside the raylet's socket, in the folder of this Ray's session on the node.
        (socket,) = (each["RayletSocketName"] for each in ray.nodes() if each["NodeID"] == node)
        path = Path(socket).with_name(f"raysca-crash-{os.getpid()}.log")
        time_limit.crash_log = path.open("w")
        faulthandler.enable(time_limit.crash_log, all_threads=False)
        return node, str(path), tuple(installation())

    def work(self, payload: bytes, seconds: float) -> bytes:
        """Results and durations of the pickled tasks, or of those begun within `seconds`.

        Pickled by us, since Ray's own way hands over arrays that cannot be written to.
        """
        from raysca.cluster.tasks import TaskFailed, run_task

        tasks = run_task(lambda: pickle.loads(payload))
        if isinstance(tasks, TaskFailed):
            return pickle.dumps([(tasks, 0.0)])
        done: list[tuple[Any, float]] = []
        began = now = time.perf_counter()
        for task in tasks:
            result, before = run_task(task), now
            now = time.perf_counter()
            done.append((result, now - before))
            if now - began > seconds:
                break
        return pickle.dumps(done)


def read_crash_log(path: str) -> str:
    return Path(path).read_text(errors="replace")
