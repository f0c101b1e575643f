"""Cholesky's method on a skyline of 3 x 3 blocks, a block row per node.

A block's nine sums stay in registers, and the order of operations is fixed: results depend neither on the batch nor on
a BLAS library. Block (i, j), for j from `first[i]` to i, is row `offset[i] + j` of `blocks`.
"""

import math

from raysca.core.arrays import Floats, Ints
from raysca.core.jit import inlined

Triple = tuple[float, float, float]


@inlined
def triple(rows: Floats, i: int, column: int) -> Triple:
    return rows[i, column], rows[i, column + 1], rows[i, column + 2]


@inlined
def _store(rows: Floats, i: int, column: int, v: Triple) -> None:
    rows[i, column], rows[i, column + 1], rows[i, column + 2] = v


@inlined
def _subtract_product(s: Triple, a: Triple, b: Triple, c: Triple, v: Triple) -> Triple:
    """s - M v, where M has the rows a, b and c."""
    return (
        s[0] - a[0] * v[0] - a[1] * v[1] - a[2] * v[2],
        s[1] - b[0] * v[0] - b[1] * v[1] - b[2] * v[2],
        s[2] - c[0] * v[0] - c[1] * v[1] - c[2] * v[2],
    )


@inlined
def _forward_substitute(a: Triple, b: Triple, c: Triple, v: Triple) -> Triple:
    """Solves L x = v, for a factored diagonal block L with the rows a, b and c. Its diagonal is stored as 1 / L_ii."""
    x = v[0] * a[0]
    y = (v[1] - b[0] * x) * b[1]
    return x, y, (v[2] - c[0] * x - c[1] * y) * c[2]


@inlined
def factor(blocks: Floats, first: Ints, offset: Ints) -> None:
    """Replaces the lower half of a matrix by its factor; NaN follows if it is not positive definite."""
    for i in range(len(first)):
        for j in range(first[i], i + 1):
            own, other = offset[i], offset[j]
            # r, s and t are the rows of block (i, j), and a, b and c those of a block in block row j.
            r, s, t = triple(blocks, own + j, 0), triple(blocks, own + j, 3), triple(blocks, own + j, 6)
            for k in range(max(first[i], first[j]), j):
                a, b, c = triple(blocks, other + k, 0), triple(blocks, other + k, 3), triple(blocks, other + k, 6)
                r = _subtract_product(r, a, b, c, triple(blocks, own + k, 0))
                s = _subtract_product(s, a, b, c, triple(blocks, own + k, 3))
                t = _subtract_product(t, a, b, c, triple(blocks, own + k, 6))
            if j < i:
                a, b, c = triple(blocks, other + j, 0), triple(blocks, other + j, 3), triple(blocks, other + j, 6)
                r, s, t = (
                    _forward_substitute(a, b, c, r),
                    _forward_substitute(a, b, c, s),
                    _forward_substitute(a, b, c, t),
                )
            else:  # the Cholesky factor of one block
                xx = 1 / math.sqrt(r[0])
                yx, zx = s[0] * xx, t[0] * xx
                yy = 1 / math.sqrt(s[1] - yx * yx)
                zy = (t[1] - zx * yx) * yy
                r, s, t = (xx, 0.0, 0.0), (yx, yy, 0.0), (zx, zy, 1 / math.sqrt(t[2] - zx * zx - zy * zy))
            _store(blocks, own + j, 0, r)
            _store(blocks, own + j, 3, s)
            _store(blocks, own + j, 6, t)


@inlined
def solve(blocks: Floats, first: Ints, offset: Ints, u: Floats) -> None:
    """Replaces the forces `u`, a row per node, by the displacements."""
    for i in range(len(first)):  # forward substitution
        v = triple(u, i, 0)
        for j in range(first[i], i + 1):
            k = offset[i] + j
            a, b, c = triple(blocks, k, 0), triple(blocks, k, 3), triple(blocks, k, 6)
            v = _subtract_product(v, a, b, c, triple(u, j, 0)) if j < i else _forward_substitute(a, b, c, v)
        _store(u, i, 0, v)
    for i in range(len(first) - 1, -1, -1):  # back substitution
        k = offset[i] + i
        z = u[i, 2] * blocks[k, 8]
        y = (u[i, 1] - blocks[k, 7] * z) * blocks[k, 4]
        x = (u[i, 0] - blocks[k, 3] * y - blocks[k, 6] * z) * blocks[k, 0]
        _store(u, i, 0, (x, y, z))
        for j in range(first[i], i):
            k = offset[i] + j
            for d in range(3):
                u[j, d] = u[j, d] - blocks[k, d] * x - blocks[k, 3 + d] * y - blocks[k, 6 + d] * z
