import os
import subprocess
import sys

SCRIPT = """
import os, numpy
from threadpoolctl import threadpool_info
from raysca.core.threads import one_blas_thread

def threads():
    return sorted({library["num_threads"] for library in threadpool_info()})

before = threads(), dict(os.environ)
with one_blas_thread():
    import scipy.linalg
    assert threads() == [1]
    assert (os.environ["MKL_NUM_THREADS"], os.environ["OMP_NUM_THREADS"]) == ("1", "2")
assert (threads(), dict(os.environ)) == before
"""


def test_a_library_that_is_imported_inside_is_limited_and_then_released():
    environment = os.environ | {"OMP_NUM_THREADS": "2", "OPENBLAS_NUM_THREADS": "2"}
    subprocess.run([sys.executable, "-c", SCRIPT], env=environment, check=True)
