"""A truss model as a problem: the lightest design that meets its limits."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from raysca.core.arrays import Floats
from raysca.core.errors import InputError
from raysca.core.problem import Problem
from raysca.core.values import Values
from raysca.core.variables import Integer, Real
from raysca.problems.truss.analysis import Response, Solver
from raysca.problems.truss.model import Model, read_model


class Truss(Problem):
    """A variable per group of members: its area, or its position in the catalogue, counted from 1."""

    def __init__(self, model: Model, name: str) -> None:
        groups = range(1, len(model.limits.tension) + 1)
        bounds: list[Integer] | list[Real]
        if model.catalogue:
            bounds = [Integer(1, len(model.catalogue), f"section{group}") for group in groups]
        else:
            bounds = [Real(*model.area_range, f"A{group}") for group in groups]
        super().__init__(bounds, self._f, constraints=self._g, optimum=model.best_known, vectorized=True, name=name)
        self.note = model.note
        self._model = model
        self._solver = Solver(model)
        # By position in the catalogue, so entry 0 is unused.
        self._areas = np.array([np.nan, *(section.area for section in model.catalogue)])
        self._radii = np.array([np.nan, *(section.radius for section in model.catalogue)])

    def evaluate(self, x: ArrayLike) -> tuple[Floats, Floats]:
        return super().evaluate(self._validated(x))

    def measure(self, x: Floats) -> Values:
        f, g = self._solver.measure(*self._sections(x))
        return f, g, None

    def response(self, x: ArrayLike) -> Response:
        """Displacements and stresses of one design."""
        return self._solver.response(*self._sections(self._validated(x).reshape(1, self.dim)))

    def describe(self, x: Floats) -> str:
        catalogue = self._model.catalogue
        return ", ".join(catalogue[int(position) - 1].name for position in self._validated(x)) if catalogue else ""

    def drawing(self, x: Floats) -> dict[str, Any]:
        model = self._model
        return {
            "kind": "truss",
            "nodes": model.xyz.tolist(),
            "members": model.ends.tolist(),
            "areas": self._sections(self._validated(x))[0][model.group].tolist(),
            "stress_ratios": self.response(x).stress_ratios.tolist(),
            "supports": np.flatnonzero(model.fixed.any(axis=1)).tolist(),
        }

    def _f(self, x: Floats) -> Floats:
        return self.measure(x)[0]

    def _g(self, x: Floats) -> Floats | None:
        return self.measure(x)[1]

    def _validated(self, x: ArrayLike) -> Floats:
        design = np.array(x, dtype=float, order="C")
        count = len(self._model.catalogue)
        if count and not np.isin(design, np.arange(1, count + 1)).all():
            raise InputError(f"{self.name} takes positions in its catalogue: whole numbers from 1 to {count}.")
        return design

    def _sections(self, x: Floats) -> tuple[Floats, Floats]:
        """Areas and radii of gyration. Without a catalogue no limit reads the radii, and the areas stand in."""
        if not self._model.catalogue:
            return x, x
        positions = x.astype(np.int64)
        return self._areas.take(positions), self._radii.take(positions)


def from_text(text: str, name: str) -> Problem:
    return Truss(read_model(text), name)
