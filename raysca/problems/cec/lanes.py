"""SIMD for the CEC kernel: a Numba type that holds one float64 for each of `WIDTH` points.

What a lane is
--------------
A SIMD instruction works on several numbers at once, and the place of each is called a lane. Here lane k belongs to
the k-th point of a batch. A `Lanes` value is thus like a NumPy array of shape (WIDTH,) that lives in registers, and a
formula written for one point computes `WIDTH` of them:

    total = broadcast(0)
    for i in range(n):
        total += z[i] * z[i]  # z[i] is coordinate i of all the points

Lanes mix with plain numbers in + - * / += -= *= < >, and work with abs, np.sqrt, np.rint and np.floor. A comparison
gives a mask for `where`, which takes the place of `if`. Nothing else is defined: write 0 - x for -x. All of this
works inside kernels only, and nothing checks bounds.

Why it exists
-------------
Numba has no vector type. It leaves SIMD to LLVM's loop vectoriser, which may not reorder a sum over coordinates, and
which handles the items left over at the end of a loop with other code. With lanes every point runs the same
instructions, so its value cannot depend on its batch or on its place there. The type is LLVM's generic vector,
<8 x double>, which becomes AVX, SSE or NEON as the processor allows.

How it plugs into Numba
-----------------------
Numba compiles in two passes. Typing finds the type of each expression. Lowering then writes LLVM instructions through
a `builder`, an llvmlite IRBuilder. The code in this file runs during those passes, never on numbers.

    types.Type       the base class of a new type
    register_model   says which LLVM type stores it
    type_callable    typing of an existing function or operator: from the arguments' types to the result's, or None
    lower_builtin    lowering of the same: `codegen(context, builder, signature, values)` returns the result
    intrinsic        both passes of a new function: from the arguments' types to (signature, codegen), or None

`context` knows how Numba converts and stores its types. A signature is written `result_type(*argument_types)`.

The LLVM instructions used
--------------------------
    fadd, fsub, fmul, fdiv          arithmetic, lane by lane; core/jit.py lets a product and a sum fuse
    fcmp (ordered)                  a comparison, giving a bit per lane; false where either side is NaN
    select                          per lane, one of two values, chosen by such a bit
    call llvm.sqrt.v8f64, ...       LLVM's own function for a vector of 8 float64
    insertelement, extractelement   replace or read one lane
    shufflevector                   a vector of lanes picked by their indices
    bitcast                         the same bits as another type, like ndarray.view
    shl, lshr, or                   <<, >> and | of unsigned integers
    alloca                          memory on the stack
    getelementptr (gep)             pointer + count, as in C

Adding an operation
-------------------
1. If the operations above can express it, write an `@inlined` function in elementary.py, and no LLVM.
2. For an operator or a NumPy function that LLVM has, add a line such as `_define_unary(np.ceil, "llvm.ceil")`. Avoid
   llvm.sin, llvm.exp and the like, which become a call to the C library for each lane.
3. Otherwise write an `@_intrinsic` function; `where` is the shortest model.
4. Compare it with NumPy in tests/problems/cec/test_lanes.py.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

WIDTH = 8

# For annotations: Python never sees such values.
Lanes: TypeAlias = Any
Pointer: TypeAlias = Any  # to lanes or to plain numbers; indexed like an array

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
_BITS = ir.VectorType(ir.IntType(1), WIDTH)

# A float64 is a sign bit, 11 bits that hold its exponent + 1023, and 52 bits of mantissa.
_MANTISSA_BITS, _EXPONENT_BIAS = 52, 1023
# The mantissa of 2^52 + n is the integer n. That converts between floats and integers, which AVX2 cannot do in 64 bits.
_TWO_TO_52 = 2.0**_MANTISSA_BITS


# Numba's cache pickles types, and finds their classes by these names.
class _LanesType(types.Type):  # type: ignore[misc]
    """Numba's type of a float64 per lane."""


class _MaskType(types.Type):  # type: ignore[misc]
    """Numba's type of a truth value per lane."""


def _store_as(numba_class: type, llvm_type: Any) -> None:
    """A primitive model passes a value around as one LLVM value."""

    def model(manager: Any, numba_type: Any) -> Any:
        return extending.models.PrimitiveModel(manager, numba_type, llvm_type)

    extending.register_model(numba_class)(model)


_store_as(_LanesType, _DOUBLES)
_store_as(_MaskType, _BITS)
_LANES = _LanesType("lanes")
_MASK = _MaskType("lane_mask")


def _as_vector(context: Any, builder: Any, value: Any, numba_type: Any) -> Any:
    """A plain number repeated in every lane; lanes and masks as they are."""
    if numba_type in (_LANES, _MASK):
        return value
    number = context.cast(builder, value, numba_type, types.float64)
    in_lane_0 = builder.insert_element(_DOUBLES(ir.Undefined), number, cgutils.int32_t(0))
    indices = ir.VectorType(cgutils.int32_t, WIDTH)([0] * WIDTH)
    return builder.shuffle_vector(in_lane_0, in_lane_0, indices)


def _vector_codegen(emit: Callable[..., Any]) -> Callable[..., Any]:
    """A codegen that turns all arguments into vectors, and calls `emit(builder, *vectors)`."""

    def codegen(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arguments = zip(values, signature.args, strict=True)
        vectors = [_as_vector(context, builder, value, numba_type) for value, numba_type in arguments]
        return emit(builder, *vectors)

    return codegen


def _define_binary(functions: list[Any], emit: Callable[..., Any], result_type: Any) -> None:
    """Make the operators work on two lanes values, or on one and a plain number."""

    def typer(left: Any, right: Any) -> Any:
        numeric = all(side == _LANES or isinstance(side, types.Float | types.Integer) for side in (left, right))
        return result_type if numeric and _LANES in (left, right) else None

    for function in functions:
        extending.type_callable(function)(lambda context: typer)
        for operands in ((_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)):
            extending.lower_builtin(function, *operands)(_vector_codegen(emit))


def _define_unary(function: Any, llvm_name: str) -> None:
    """Make the function work on lanes, by a call to one of LLVM's own."""

    def typer(x: Any) -> Any:
        return _LANES if x == _LANES else None

    def emit(builder: Any, x: Any) -> Any:
        function_type = ir.FunctionType(_DOUBLES, [_DOUBLES])
        declared = cgutils.get_or_insert_function(builder.module, function_type, f"{llvm_name}.v{WIDTH}f64")
        return builder.call(declared, [x])

    extending.type_callable(function)(lambda context: typer)
    extending.lower_builtin(function, _LanesType)(_vector_codegen(emit))


_define_binary([operator.add, operator.iadd], ir.IRBuilder.fadd, _LANES)
_define_binary([operator.sub, operator.isub], ir.IRBuilder.fsub, _LANES)
_define_binary([operator.mul, operator.imul], ir.IRBuilder.fmul, _LANES)
_define_binary([operator.truediv], ir.IRBuilder.fdiv, _LANES)
_define_binary([operator.lt], lambda builder, a, b: builder.fcmp_ordered("<", a, b), _MASK)
_define_binary([operator.gt], lambda builder, a, b: builder.fcmp_ordered(">", a, b), _MASK)
_define_unary(abs, "llvm.fabs")
_define_unary(np.sqrt, "llvm.sqrt")
_define_unary(np.rint, "llvm.rint")
_define_unary(np.floor, "llvm.floor")

# A kernel calls the functions below without `typing_context`, and their docstrings describe that call.
# Their bodies get the types of the arguments, not the values.
_intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = extending.intrinsic


@_intrinsic
def broadcast(typing_context: Any, number: Any) -> Any:
    """The number in every lane."""
    return _LANES(number), _vector_codegen(lambda builder, vector: vector)


@_intrinsic
def where(typing_context: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """As np.where."""
    return _LANES(mask, chosen, otherwise), _vector_codegen(ir.IRBuilder.select)


@_intrinsic
def power_of_two(typing_context: Any, exponent: Any) -> Any:
    """2^exponent, for whole exponents from -1022 to 1023."""

    def emit(builder: Any, k: Any) -> Any:
        # Put k + 1023 into the mantissa, and shift it from there into the exponent's bits.
        in_mantissa = builder.fadd(k, _DOUBLES(_TWO_TO_52 + _EXPONENT_BIAS))
        bits = builder.bitcast(in_mantissa, _INTEGERS)
        in_exponent = builder.shl(bits, _INTEGERS(_MANTISSA_BITS))
        return builder.bitcast(in_exponent, _DOUBLES)

    return _LANES(exponent), _vector_codegen(emit)


@_intrinsic
def binary_exponent(typing_context: Any, positive: Any) -> Any:
    """floor(log2(positive)); -1023 for 0 and subnormal numbers."""

    def emit(builder: Any, x: Any) -> Any:
        # Shift the exponent's bits into the mantissa of 2^52, which makes the float 2^52 + exponent + 1023.
        bits = builder.bitcast(x, _INTEGERS)
        biased_exponent = builder.lshr(bits, _INTEGERS(_MANTISSA_BITS))
        two_to_52 = builder.bitcast(_DOUBLES(_TWO_TO_52), _INTEGERS)
        in_mantissa = builder.bitcast(builder.or_(biased_exponent, two_to_52), _DOUBLES)
        return builder.fsub(in_mantissa, _DOUBLES(_TWO_TO_52 + _EXPONENT_BIAS))

    return _LANES(positive), _vector_codegen(emit)


@_intrinsic
def insert_lane(typing_context: Any, lanes: Any, index: Any, number: Any) -> Any:
    """A copy of the lanes with one of them replaced."""

    def codegen(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector, position, element = values
        return builder.insert_element(vector, element, position)

    return _LANES(lanes, types.intp, types.float64), codegen


@_intrinsic
def extract_lane(typing_context: Any, lanes: Any, index: Any) -> Any:
    """The number in one lane."""

    def codegen(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector, position = values
        return builder.extract_element(vector, position)

    return types.float64(lanes, types.intp), codegen


# NumPy arrays cannot hold lanes, so they are kept behind C pointers, which Numba indexes like arrays.


@_intrinsic
def stack_lanes(typing_context: Any, count: Any) -> Any:
    """A pointer to room for a constant count of lanes, not initialised. It lasts until the calling function returns."""
    if not isinstance(count, types.IntegerLiteral):
        return None  # Numba then tries again with the constant's value in its type

    def codegen(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        # At the start of the function, so that a call in a loop does not grow the stack.
        return cgutils.alloca_once(builder, _DOUBLES, size=count.literal_value)

    return types.CPointer(_LANES)(count), codegen


@_intrinsic
def data_pointer(typing_context: Any, array: Any) -> Any:
    """A pointer to the first entry of a C-ordered array, which must outlive it.

    It spares loops the handling of negative indices.
    """
    if array.layout != "C":
        return None

    def codegen(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        array_struct = context.make_array(array)(context, builder, values[0])
        return array_struct.data

    return types.CPointer(array.dtype)(array), codegen


@_intrinsic
def advance(typing_context: Any, pointer: Any, count: Any) -> Any:
    """The pointer, `count` entries further on: array[count:]."""

    def codegen(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        address, offset = values
        return builder.gep(address, [offset])

    return pointer(pointer, types.intp), codegen


@_intrinsic
def as_floats(typing_context: Any, pointer: Any) -> Any:
    """The same memory, read as float64: array.view(np.float64)."""
    float_pointer = types.CPointer(types.float64)

    def codegen(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.bitcast(values[0], context.get_value_type(float_pointer))

    return float_pointer(pointer), codegen
