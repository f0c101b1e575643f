"""Arguments as users of other libraries write them: read where that is safe, and else refused with raysca's way."""

import functools
import inspect
import warnings
from collections.abc import Callable, Mapping
from typing import Any, ParamSpec, TypeVar

import numpy as np

from raysca.core.bounds import variables_of
from raysca.core.errors import InputError, unknown
from raysca.core.variables import Integer, Real

Parameters = ParamSpec("Parameters")
Returned = TypeVar("Returned")

_ADVICE = {
    "Write iterations=, or budget= for evaluations.": "maxiter max_iter iters epoch epochs n_gen n_iter niter",
    "Write budget=.": "maxfun maxfev maxevals max_evals max_nfev max_fe n_eval n_evals n_calls n_trials",
    "Write options={'population': N}, where N counts members.": "popsize pop_size n_particles swarmsize population",
    "Write algorithm=, and options= for its parameters.": "method strategy mutation recombination updating",
    "Write evaluators=, the number of processes.": "workers n_jobs n_workers n_processes processes",
    "A run ends at its budget, or by target=, time_limit= or stall=.": "tol atol ftol xtol termination max_early_stop",
    "Write time_limit=, in seconds.": "max_time maxtime",
    "Write progress=True.": "disp verbose log_to",
    "Write seed=.": "random_state",
    "Write x0=, with a row per point.": "init init_pos starting_solutions sampling",
    "Write bounds=list(zip(lower, upper)).": "lb ub xl xu lower upper",
    "The number of variables is that of the bounds.": "dim dimensions n_var n_dims",
    "The objective is the first argument, fun.": "func obj_func objective objective_func fit_func",
    "Pass raysca.Problem(bounds, objective, maximize=True) to maximise.": "minmax maximize direction",
    "Write constraints=, with a function whose values are met at <= 0.": "f_ieqcons ieqcons constr_ieq",
    "Write constraints={'type': 'eq', 'fun': h}.": "equalities eqcons f_eqcons constr_eq",
    "No derivatives are used, and the result is not polished.": "jac hess hessp polish",
}


def explaining_foreign_keywords(function: Callable[Parameters, Returned]) -> Callable[Parameters, Returned]:
    known = [name for name in inspect.signature(function).parameters if name != "self"]

    @functools.wraps(function)
    def checked(*arguments: Parameters.args, **keywords: Parameters.kwargs) -> Returned:
        for name in keywords:
            if name not in known:
                raise _keyword_error(name, known)
        if "bounds" in keywords and len(arguments) > 1:
            raise InputError("bounds is given twice. Unlike in SciPy's minimize, a starting point needs x0=.")
        return function(*arguments, **keywords)

    return checked


def _keyword_error(name: str, known: list[str]) -> InputError:
    for advice, names in _ADVICE.items():
        if name in names.split():
            return InputError(f"raysca has no argument {name!r}. {advice}")
    further = " Further arguments of the objective go in args=." if "args" in known else ""
    return InputError(f"{unknown('argument', name, known)}{further}")


def refuse_foreign_problem(fun: Any) -> None:
    """pymoo and mealpy describe a problem by an object or a dict. A user's own callable may look like one."""
    if callable(fun) and type(fun).__module__.partition(".")[0] not in ("pymoo", "mealpy"):
        return
    if isinstance(fun, Mapping) or any(hasattr(fun, name) for name in ("n_var", "obj_func")):
        raise InputError(
            "Give the objective and the bounds apart, as minimize(function, [(low, high), ...]), or as a "
            f"raysca.Problem. A {type(fun).__name__} of another library is not read."
        )


def with_integrality(bounds: Any, integrality: Any) -> Any:
    """The bounds, with whole numbers where SciPy's flags say so."""
    if integrality is None:
        return bounds
    if isinstance(bounds, Mapping):
        raise InputError("With bounds as a dict, write Integer(low, high) in place of integrality.")
    variables = variables_of(bounds)
    try:
        flags = np.broadcast_to(np.array(integrality, dtype=float), len(variables))
    except (TypeError, ValueError):
        raise InputError(f"integrality needs one True or False for each of {len(variables)} variables.") from None
    if not np.isin(flags, (0, 1)).all():
        warnings.warn("integrality is read as True or False for each variable, not as their numbers.", stacklevel=4)
    if any(flag and getattr(variable, "log", False) for variable, flag in zip(variables, flags, strict=True)):
        raise InputError("A variable on a log scale cannot be a whole number. List its values in a Choice.")
    return [
        Integer(variable.low, variable.high, variable.name) if flag and isinstance(variable, Real) else variable
        for variable, flag in zip(variables, flags, strict=True)
    ]


def callback_as_test(callback: Any) -> Callable[[Any, Any], bool]:
    """From a callback in any of SciPy's three styles: whether to stop, given the result so far and its point."""
    if not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r}.")
    try:
        parameters = inspect.signature(callback).parameters
    except ValueError:  # some built-in functions have none
        parameters = inspect.signature(lambda x: None).parameters
    positional = [each for each in parameters.values() if each.kind <= each.POSITIONAL_OR_KEYWORD]
    required = [each for each in positional if each.default is each.empty]

    def should_stop(result: Any, x: Any) -> bool:
        try:
            if "intermediate_result" in parameters:
                return bool(callback(intermediate_result=result))
            if len(required) == 2:  # differential_evolution's (x, convergence); no convergence is measured here
                return bool(callback(x, 0.0))
            return bool(callback(x))
        except StopIteration:
            return True

    return should_stop
