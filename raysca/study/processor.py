"""Which processors computed a run. Libraries choose their arithmetic by processor, and results follow."""

import contextlib
import functools
import platform
import re
from pathlib import Path

import numpy as np


@functools.cache
def processor() -> str:
    """Such as `AMD EPYC (AVX2)`. A virtual machine's model says little, so the instructions in use are added."""
    extensions = np.show_config(mode="dicts").get("SIMD Extensions", {})
    usable = {*extensions.get("baseline", []), *extensions.get("found", [])}
    if usable & {"AVX512_SKX", "X86_V4"}:  # NumPy has renamed them
        return f"{_model()} (AVX-512)"
    if usable & {"AVX2", "X86_V3"}:
        return f"{_model()} (AVX2)"
    return _model()


def _model() -> str:
    with contextlib.suppress(OSError):
        if found := re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text()):
            return found[1]
    return platform.processor() or platform.machine()
