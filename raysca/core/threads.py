"""Computing with one BLAS thread. More would sum in another order, and so change results in the last bits."""

import contextlib
import importlib
import os
from collections.abc import Iterator

from threadpoolctl import threadpool_limits

# Each beats OMP_NUM_THREADS, which is left as it is for a simulator that an objective starts.
_BLAS_VARIABLES = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


@contextlib.contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limits the libraries that are loaded, and through the environment those that will be."""
    # A library that is loaded inside stays at one thread. SciPy's is loaded first, so that it gets its threads back.
    importlib.import_module("scipy.linalg")
    previous = {name: os.environ[name] for name in _BLAS_VARIABLES if name in os.environ}
    try:
        os.environ.update(dict.fromkeys(_BLAS_VARIABLES, "1"))
        with threadpool_limits(1):
            yield
    finally:
        for name in _BLAS_VARIABLES:
            os.environ.pop(name, None)
        os.environ.update(previous)
