"""Distinct random indices for kernels, each from one uniform number and without drawing again."""

from raysca.core.jit import inlined


@inlined
def index_except(u: float, count: int, taken: int) -> int:
    """A uniform index below `count` other than `taken`."""
    return _skip(int(u * (count - 1)), taken)


@inlined
def index_except_two(u: float, count: int, a: int, b: int) -> int:
    """A uniform index below `count` other than `a` and `b`, which differ."""
    return _skip(index_except(u, count - 1, min(a, b)), max(a, b))


@inlined
def three_donors(u1: float, u2: float, u3: float, count: int, parent: int) -> tuple[int, int, int]:
    """Three distinct indices below `count` other than `parent`."""
    others = count - 1
    r1 = int(u1 * others)
    r2 = index_except(u2, others, r1)
    r3 = index_except_two(u3, others, r1, r2)
    return _skip(r1, parent), _skip(r2, parent), _skip(r3, parent)


@inlined
def _skip(index: int, taken: int) -> int:
    """Turn an index into a list that leaves out `taken` into one into the whole list."""
    return index + 1 if index >= taken else index
