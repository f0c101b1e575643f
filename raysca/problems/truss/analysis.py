"""Linear analysis of a pin-jointed truss, and the ratios of demand to limit."""

import math
from typing import NamedTuple

import numpy as np

from raysca.core.arrays import Floats
from raysca.core.errors import InputError
from raysca.core.jit import inlined, kernel
from raysca.problems.truss.layout import Layout, lay_out
from raysca.problems.truss.model import Limits, Model
from raysca.problems.truss.skyline import factor, solve

_UNLOADED = 1e-9  # a stress within this share of Fy is rounding, and does not make a member a strut
_PROBE_SPRING = 1e-13  # beside members of stiffness 1
_RIGID = 1e-9  # elongations below this share of the largest move mean a mechanism


class Response(NamedTuple):
    displacements: Floats  # (load cases, nodes, dimension)
    stresses: Floats  # (load cases, members), positive in tension
    stress_ratios: Floats  # per member, in its worst load case


class Solver:
    """Constraints are demand / limit - 1 in the worst load case.

    Stress per member comes first; then, where limited, displacement per free direction and slenderness per member.
    """

    def __init__(self, model: Model) -> None:
        self._model = model
        self._layout = lay_out(model)
        self._constraints = len(model.ends)
        if math.isfinite(model.limits.displacement):
            self._constraints += len(self._layout.free)
        if model.limits.yield_stress:
            self._constraints += len(model.ends)
        self._refuse_mechanism()

    def measure(self, areas: Floats, radii: Floats) -> tuple[Floats, Floats]:
        """Objective and constraints for designs given as rows of areas and of radii of gyration, one per group."""
        return self._run(self._layout, self._model.modulus, areas, radii)[:2]

    def response(self, areas: Floats, radii: Floats) -> Response:
        """Of the last design among the rows."""
        _, g, u, stresses = self._run(self._layout, self._model.modulus, areas, radii)
        dimension = self._model.xyz.shape[1]
        members = len(self._model.ends)
        return Response(u[:, self._layout.row, :dimension], stresses, g[-1, :members] + 1)

    def _run(
        self, layout: Layout, modulus: float, areas: Floats, radii: Floats
    ) -> tuple[Floats, Floats, Floats, Floats]:
        model = self._model
        return _analyse(layout, model.limits, modulus, model.density, self._constraints, areas, radii)

    def _refuse_mechanism(self) -> None:
        """Pushes the bare geometry, held by very weak springs: a mechanism moves far without stretching a member.

        A test on the pivots would miss some, since rounding can leave the pivot of a rigid rotation well above zero.
        """
        layout = self._layout
        push = np.random.default_rng(0).normal(size=layout.springs.shape) * (1 - layout.springs)
        # With a modulus, areas and lengths of 1, a member's stress is its elongation.
        unit_lengths = np.ones_like(layout.length)
        probe = layout._replace(springs=layout.springs + _PROBE_SPRING, loads=push[None], length=unit_lengths)
        ones = np.ones((1, len(self._model.limits.tension)))
        _, _, u, elongations = self._run(probe, 1.0, ones, ones)
        moves = np.abs(u[0, layout.row])
        if not np.abs(elongations).max() > _RIGID * moves.max():
            node, axis = divmod(int(moves.argmax()), 3)
            raise InputError(
                f"The truss is a mechanism (its stiffness matrix is singular): node {node + 1} can move in "
                f"{'xyz'[axis]} without stretching a member. Add members or supports."
            )


@inlined
def _allowable_compression(slenderness: float, modulus: float, yield_stress: float) -> float:
    """AISC-ASD: inelastic buckling below the slenderness Cc, Euler's above it."""
    s = slenderness * math.sqrt(yield_stress / (2 * math.pi**2 * modulus))  # slenderness / Cc
    if s < 1:
        return yield_stress * (1 - s * s / 2) / (5 / 3 + 3 * s / 8 - s * s * s / 8)
    return 12 * math.pi**2 * modulus / (23 * slenderness * slenderness)


@inlined
def _add_member(blocks: Floats, block: int, stiffness: float, cosines: Floats, member: int, p: int, q: int) -> None:
    """Adds one 3 x 3 block of a member's stiffness matrix. `p` and `q` pick its ends: 0 the first, 3 the second."""
    for r in range(3):
        scaled = stiffness * cosines[member, p + r]
        for c in range(3):
            blocks[block, 3 * r + c] += scaled * cosines[member, q + c]


@inlined
def _max_or_nan(known: float, new: float) -> float:
    return known if new <= known else new  # unlike max(), it returns a new NaN


@kernel
def _analyse(
    layout: Layout, limits: Limits, modulus: float, density: float, constraints: int, areas: Floats, radii: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """Objective and constraints of each design, then the displacements and stresses of the last."""
    _, first, offset, springs, loads, free, ends, cosines, group, length = layout
    rows, members, cases = len(first), len(ends), len(loads)
    if areas.shape[1] != len(limits.tension):
        raise ValueError("Each design must have one value per group.")
    f, g = np.empty(len(areas)), np.empty((len(areas), constraints))
    u, stresses = np.empty(loads.shape), np.empty((cases, members))
    blocks = np.empty((offset[rows - 1] + rows, 9))
    for design in range(len(areas)):
        # Assemble the stiffness matrix. An end in row `rows` is fixed, and adds nothing.
        blocks.fill(0.0)
        for i in range(rows):
            for d in range(3):
                blocks[offset[i] + i, 4 * d] = springs[i, d]  # entry (d, d) of the block
        volume = 0.0
        for m in range(members):
            area = areas[design, group[m]]
            i, j = ends[m, 0], ends[m, 1]
            volume += area * length[m]
            stiffness = modulus * area / length[m]
            if i < rows:
                _add_member(blocks, offset[i] + i, stiffness, cosines, m, 0, 0)
            if j < rows:
                _add_member(blocks, offset[j] + j, stiffness, cosines, m, 3, 3)
                _add_member(blocks, offset[j] + i, stiffness, cosines, m, 3, 0)
        f[design] = density * volume
        factor(blocks, first, offset)

        # Solve each load case, and keep the worst value of each constraint.
        for k in range(constraints):
            g[design, k] = -1.0
        for case in range(cases):
            for i in range(rows + 1):
                for d in range(3):
                    u[case, i, d] = loads[case, i, d]
            solve(blocks, first, offset, u[case])
            for m in range(members):
                elongation = 0.0
                for d in range(3):
                    elongation += cosines[m, d] * u[case, ends[m, 0], d] + cosines[m, 3 + d] * u[case, ends[m, 1], d]
                stress = modulus * elongation / length[m]
                stresses[case, m] = stress
                allowable = limits.compression[group[m]] if stress < 0 else limits.tension[group[m]]
                if limits.yield_stress:
                    slenderness = limits.k * length[m] / radii[design, group[m]]
                    buckling = _allowable_compression(slenderness, modulus, limits.yield_stress)
                    allowable = buckling if stress < 0 else allowable
                    strut = stress < -_UNLOADED * limits.yield_stress
                    ratio = slenderness / (limits.slenderness_compression if strut else limits.slenderness_tension)
                    column = constraints - members + m
                    g[design, column] = _max_or_nan(g[design, column], ratio - 1)
                g[design, m] = _max_or_nan(g[design, m], abs(stress) / allowable - 1)
            if math.isfinite(limits.displacement):
                for k in range(len(free)):
                    ratio = abs(u[case, free[k, 0], free[k, 1]]) / limits.displacement
                    g[design, members + k] = _max_or_nan(g[design, members + k], ratio - 1)
    return f, g, u, stresses
