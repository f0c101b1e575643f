"""How people write the names of problems: `F5`, `f05` and `CEC2017-F5` may all mean `cec2017/f5`."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from raysca.core.errors import InputError, unknown
from raysca.store.manifest import ProblemInfo

_NUMBERED = re.compile(r"(?:(.*?\w)[\s/_:-]+|(cec\s*\d{4})(?=f))??(?:f|func|function)?[\s_]*0*(\d+)(?:\.0+)?")
_CEC = re.compile(r"(cec\d{4}\w*)/f(\d+)")


def canonical(written: str) -> str:
    text = " ".join(written.casefold().split()).rstrip(".")
    joined = re.sub(r"[ -]", "_", text)
    if not (numbered := _NUMBERED.fullmatch(text)):
        return joined
    suite = re.sub(r"^cec[\s_-]*", "cec", numbered[1] or numbered[2] or "").replace("cec2018", "cec2017")
    if suite in ("", "f", "func", "function"):
        return f"f{numbered[3]}"
    return f"{suite}/f{numbered[3]}" if suite.startswith(("cec", "classical")) else joined


def meant(written: str, names: Iterable[str]) -> str | None:
    """The one of `names` that is meant, if any."""
    names, wanted = list(dict.fromkeys(names)), canonical(written)
    found = (
        [name for name in names if name == written]
        or [name for name in names if canonical(name) == wanted]
        or [name for name in names if canonical(name.rpartition("/")[2]) == wanted]
    )
    if len(found) > 1:
        raise InputError(f"{written!r} could be {' or '.join(found)}. Write the full name.")
    return found[0] if found else None


def chosen(written: str, problems: Sequence[ProblemInfo]) -> list[ProblemInfo]:
    """The problems that `name`, `name@dim`, `suite` or `suite@dim` stands for."""
    parts = re.fullmatch(r"(.+)@(\d{1,9})", written)
    name, dim = (parts[1], int(parts[2])) if parts else (written, None)
    full = meant(name, [problem.name for problem in problems])
    found = [p for p in problems if p.name == full or (not full and p.name.startswith(f"{name.casefold()}/"))]
    if not found:
        raise unknown("problem", name, [problem.name for problem in problems])
    dims = sorted({problem.dim for problem in found})
    if dim is not None and dim not in dims:
        raise InputError(f"{name} was run at D = {', '.join(map(str, dims))}, not {dim}.")
    return [problem for problem in found if dim in (None, problem.dim)]


def problem_label(problem: ProblemInfo) -> str:
    """For a sentence. Dimension 0 is an unknown one."""
    return f"{problem.name} (D = {problem.dim})" if problem.dim else problem.name


def cec_member(problem: ProblemInfo) -> tuple[str, int] | None:
    """The suite and number of a CEC function."""
    found = _CEC.fullmatch(problem.name)
    return (found[1], int(found[2])) if found else None


def by_dimension(problems: Sequence[ProblemInfo]) -> dict[int | None, list[ProblemInfo]]:
    """The problems of each dimension that a study varied, and under None those of a dimension of their own."""
    counts = Counter(problem.name for problem in problems)
    varied = sorted({problem.dim for problem in problems if counts[problem.name] > 1})
    groups: dict[int | None, list[ProblemInfo]] = {dim: [] for dim in varied}
    for problem in problems:
        groups.setdefault(problem.dim if counts[problem.name] > 1 else None, []).append(problem)
    return groups
