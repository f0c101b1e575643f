import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from support.running import write

import raysca

KERNEL = """
    from raysca.core.jit import kernel
    from parts.inner import factor

    @kernel
    def scaled(x):
        return factor() * x
"""
INNER = "from raysca.core.jit import inlined\n@inlined\ndef factor():\n    return {}\n"
SHOW = "from parts.outer import scaled; print(scaled(1), sum(scaled.stats.cache_misses.values()))"


def start(folder):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    return subprocess.Popen([sys.executable, "-B", "-c", SHOW], cwd=folder, env=environment, stdout=subprocess.PIPE)


def test_one_process_compiles_and_a_change_in_an_inlined_file_is_noticed(tmp_path):
    write(tmp_path / "parts" / "outer.py", KERNEL)
    write(tmp_path / "parts" / "inner.py", INNER.format(2))
    assert sorted(each.communicate()[0] for each in [start(tmp_path), start(tmp_path)]) == [b"2 0\n", b"2 1\n"]
    write(tmp_path / "parts" / "inner.py", INNER.format(3))
    assert start(tmp_path).communicate()[0] == b"3 1\n"


CONSTANTS = """
    import enum
    import numpy as np
    NUMBER, PAIR, TABLE = {}, (0, {}), np.array([{}])
    Kind = enum.IntEnum("Kind", {{"ONLY": {}}})
"""
USES = {"NUMBER": "NUMBER", "PAIR": "PAIR[1]", "TABLE": "TABLE[0]", "Kind": "Kind.ONLY.value"}


def python(script, folder, **variables):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")} | variables
    words = [sys.executable, "-B", "-c", script]
    return subprocess.run(words, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout


def test_a_change_in_an_imported_constant_is_noticed(tmp_path):
    for name, expression in USES.items():  # a module each, so that noticing one does not cover for another
        source = f"from raysca.core.jit import kernel\nfrom parts.values import {name}\n"
        write(tmp_path / "parts" / f"{name}.py", f"{source}@kernel\ndef get():\n    return {expression}\n")
    script = f"from parts import {', '.join(USES)}; print([part.get() for part in ({', '.join(USES)})])"
    for values in ([1, 2, 3, 4], [5, 6, 7, 8]):
        write(tmp_path / "parts" / "values.py", CONSTANTS.format(*values))
        assert python(script, tmp_path) == f"{values}\n"


# Loads its libraries first, since the interpreter may be installed where only its owner can read.
AS_ANOTHER_ACCOUNT = """
import os, filelock, numba, raysca.core.jit
numba.njit(lambda x: 2 * x)(1.5)
os.setgid(65534)
os.setuid(65534)
from parts.outer import scaled
print(scaled(1), scaled(1.5), sum(scaled.stats.cache_hits.values()))
"""


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can become another account")
@pytest.mark.parametrize(("folder_mode", "file_mode", "loaded"), [(0o777, None, 1), (0o1777, 0o600, 0)])
def test_a_second_account_shares_the_cache(folder_mode, file_mode, loaded):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write(folder / "parts" / "outer.py", KERNEL)
        write(folder / "parts" / "inner.py", INNER.format(2))
        python(f"import os; os.umask(0o022); {SHOW}", folder)
        for path in [folder, *folder.rglob("*")]:
            if path.is_dir():
                path.chmod(folder_mode)
            elif path.suffix == ".py":
                path.chmod(0o644)
            elif file_mode:
                path.chmod(file_mode)
        assert python(AS_ANOTHER_ACCOUNT, folder) == f"2 3.0 {loaded}\n"


def test_disabling_the_jit_frees_the_users_functions_and_changes_no_result(tmp_path):
    script = """
import numba, raysca
print(type(numba.njit(lambda x: x)).__name__)
print(raysca.minimize(raysca.problem("cec2017/f5", 10), algorithm="sca", budget=300, seed=1).fun.hex())
print(type(numba.njit(lambda x: x)).__name__)
"""
    expected = raysca.minimize(raysca.problem("cec2017/f5", 10), algorithm="sca", budget=300, seed=1).fun
    usual_cache = os.environ.get("NUMBA_CACHE_DIR", "")
    printed = python(script, tmp_path, NUMBA_DISABLE_JIT="1", NUMBA_CACHE_DIR=usual_cache)
    assert printed.split() == ["function", expected.hex(), "function"]


def test_kernels_compile_with_the_jit_disabled(tmp_path):
    write(tmp_path / "parts" / "outer.py", KERNEL.replace("factor() * x", "max(factor() * x, len([x]))"))
    write(tmp_path / "parts" / "inner.py", INNER.format(2))
    assert python(SHOW, tmp_path, NUMBA_DISABLE_JIT="1") == "2 1\n"
