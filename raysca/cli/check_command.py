"""`raysca check`: what a given design is worth, constraint by constraint."""

import argparse
import re
from typing import TYPE_CHECKING

from raysca.core.errors import InputError

if TYPE_CHECKING:
    from raysca.core.arrays import Floats
    from raysca.core.problem import Problem


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", help="such as engineering/spring, or a task file")
    parser.add_argument("values", nargs="+", help="the design values, in order, separated by spaces or commas")
    parser.add_argument("--tolerance", type=float, default=0.0, help="by how much a constraint may exceed 0")
    parser._negative_number_matcher = re.compile(r"-\.?\d")  # -1e-3 and -1,2 are values, not flags


def run(arguments: argparse.Namespace) -> int:
    import numpy as np

    from raysca.core.limits import real_number
    from raysca.core.optimum import shortfall
    from raysca.problems.catalogue import problem as find

    x = np.array([_number(word) for word in re.split(r"[\s,;]+", " ".join(arguments.values).strip("[](), "))])
    tolerance = real_number("--tolerance", arguments.tolerance, 0)
    problem = find(arguments.problem, len(x))
    (f,), (g,) = problem.evaluate(x)

    print(problem.name + (f" ({problem.note})" if problem.note else ""))
    remarks = _remarks(problem, x)
    for name, value, remark in zip(problem.space.names, x, remarks, strict=True):
        print(f"  {name:<10} {value:<16.10g} {remark}".rstrip())
    description = "" if any(remarks) else problem.describe(x)
    if description:
        print(f"  {description}")
    print(f"objective    {f:.10g}")
    for number, value in enumerate(g, 1):
        print(f"  {f'g{number}':<10} {value:<+16.6g} {'violated' if value > tolerance else ''}".rstrip())
    if problem.optimum is not None:
        gap = shortfall(f, problem.optimum, problem.maximize)
        share = f", {100 * abs(gap / problem.optimum):.4g}%" if problem.optimum else ""
        side = "equal"
        if gap > 0:
            side = "worse"
        elif gap < 0:
            side = "better"
        print(f"best known   {problem.optimum:.10g} (this design is {side}: {abs(gap):.4g}{share})")

    faults = [f"g{number} = {value:+.4g}" for number, value in enumerate(g, 1) if value > tolerance][:5]
    faults += [f"{name} is {remark}" for name, remark in zip(problem.space.names, remarks, strict=True) if remark]
    faults += [] if np.isfinite(f) else ["the objective is not finite"]
    print(f"INFEASIBLE: {'; '.join(faults)}" if faults else "feasible")
    return 0


def _number(word: str) -> float:
    try:
        return float(word.replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        raise InputError(f"{word!r} is not a number. Write decimals with a point.") from None


def _remarks(problem: "Problem", x: "Floats") -> list[str]:
    space = problem.space
    legal = space.decode(space.encode(x[None]))[0]
    remarks = []
    for value, low, high, nearest in zip(x, space.lower, space.upper, legal, strict=True):
        if not low <= value <= high:
            remarks.append(f"outside [{low:g}, {high:g}]")
        elif abs(nearest - value) > 1e-9 * abs(nearest):
            remarks.append(f"not an allowed value (the nearest is {nearest:g})")
        else:
            remarks.append("")
    return remarks
