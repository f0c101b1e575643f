"""A point as it is typed on the command line: values in order, or by name."""

import re
from typing import Any

import numpy as np

from raysca.core.arrays import Floats
from raysca.core.errors import InputError, unknown
from raysca.core.problem import Problem
from raysca.core.typed_values import shown
from raysca.files.paths import split_file
from raysca.problems.catalogue import problem as find


def problem_and_point(name: str, words: list[str]) -> tuple[Problem, Floats]:
    """The point as design values."""
    by_name = all("=" in word for word in words)
    if by_name or split_file(name):
        problem = find(name)
        texts = _in_order(problem, words) if by_name else words
        if len(texts) != problem.dim or not problem.space.typed:  # else a choice may hold a space or a comma
            texts = _split(" ".join(texts))
        if len(texts) != problem.dim:
            raise InputError(f"{problem.name} has {problem.dim} variables, not {len(texts)}.")
    else:
        texts = _split(" ".join(words))
        problem = find(name, len(texts))
    typed = problem.space.typed
    if typed is None:
        return problem, np.array([_number(text) for text in texts])
    values = [
        _choice(text, list(column.choices.values())) if column.by_position else _number(text)
        for text, column in zip(texts, typed.columns, strict=True)
    ]
    return problem, typed.design_values(np.fromiter(values, object, len(values)))[0]


def _split(text: str) -> list[str]:
    return re.split(r"[\s,;]+", text.strip("[](), "))


def _in_order(problem: Problem, words: list[str]) -> list[str]:
    """A text for each variable. The name of an array stands for all of its values."""
    space = problem.space
    places = space.typed.places if space.typed else {name: place for place, name in enumerate(space.names)}
    given: dict[str, str] = {}
    for name, _, text in (word.partition("=") for word in words):
        if name not in places:
            raise unknown("variable", name, places)
        if name in given:
            raise InputError(f"{name} is given twice.")
        given[name] = text.removesuffix(",")  # as the line after a study has it
    texts = []
    for name, place in places.items():
        if name not in given:
            raise InputError(f"The point has no value for {name}.")
        own = _split(given[name]) if isinstance(place, slice) else [given[name]]
        if isinstance(place, slice) and len(own) != place.stop - place.start:
            raise InputError(f"{name} needs {place.stop - place.start} values, not {len(own)}.")
        texts += own
    return texts


def _number(text: str) -> float:
    try:
        return float(text.replace("\N{MINUS SIGN}", "-"))
    except ValueError:
        raise InputError(f"{text!r} is not a number. Write decimals with a point.") from None


def _choice(text: str, choices: list[Any]) -> Any:
    """The choice that is shown so, or else one that is but for case and spaces."""
    written = {str(shown(choice)): choice for choice in reversed(choices)}
    if text in written:
        return written[text]
    for own, choice in written.items():
        if _plain(own) == _plain(text):
            return choice
    raise unknown("choice", text, reversed(written))


def _plain(text: str) -> str:
    return text.replace(" ", "").strip("'\"").lower().replace("null", "none")
