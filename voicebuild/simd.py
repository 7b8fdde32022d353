"""Short vectors for numba kernels.

The compiler vectorises only long, plain loops. These are LLVM's own vectors of 64 bytes, which it
maps to whatever the processor has: one AVX-512 register, two of AVX, or four of SSE2 or NEON. No
instruction set is named here; `NUMBA_CPU_NAME=generic` tries the narrowest. Vectors take + - * /
with their like or with a number::

    @kernel
    def halve(values):  # float32, from `aligned_zeros`, so that the last vector is whole
        for at in range(0, values.size, SINGLES):
            store(values, at, load(values, at) * 0.5)

Places count from the start of a C-contiguous array, whatever its shape, and are not checked. So a
kernel has a plain function in front of it, which checks the input and allocates every array.
Sums may be reordered and fused, so the last digits depend on the processor.

Each `@intrinsic` below is called with its arguments' numba types, and returns its signature and a
function that emits its LLVM instructions.

numba renews a kernel only when the kernel's own file changes. After editing this one, or an
`inner` function that other files call, delete the `*.nbi` files.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, njit, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

_BYTES = 64  # a cache line
DOUBLES, SINGLES = _BYTES // 8, _BYTES // 4  # the lanes of a vector
# Start from this a counter that is passed to an `inner` function. A plain 0 has a type of its own,
# for which the function would be compiled a second time.
ZERO: Any = np.int64(0)
_FLAGS = ("reassoc", "contract", "nsz")

# For code that allocates nothing: numba then counts no references to arrays, and compiles sooner.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "error_model": "numpy",
    "fastmath": {*_FLAGS},
}
kernel = njit(cache=True, nogil=True, **_OPTIONS)
_INNER_OPTIONS: dict[str, Any] = {"forceinline": True, "no_cpython_wrapper": True}
inner = njit(**_INNER_OPTIONS, **_OPTIONS)  # called only by kernels
# An intrinsic is not called as it is declared, so its type must say nothing of the arguments.
intrinsic: Callable[[Callable[..., Any]], Callable[..., Any]] = extending.intrinsic


def aligned_zeros(*shape: int, dtype: type = np.float64) -> np.ndarray:
    """The last axis is rounded up to whole vectors, and none lies across two cache lines."""
    lanes = _BYTES // np.dtype(dtype).itemsize
    shape = (*shape[:-1], -(-shape[-1] // lanes) * lanes)
    flat: np.ndarray = np.zeros(math.prod(shape) + lanes, dtype)
    skip = -flat.__array_interface__["data"][0] % _BYTES // flat.itemsize
    return flat[skip : skip + math.prod(shape)].reshape(shape)


class _Vector(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype, self.lanes = dtype, 8 * _BYTES // dtype.bitwidth
        super().__init__(f"Vector({dtype})")

    @property
    def llvm(self) -> Any:
        element = ir.DoubleType() if self.dtype == types.float64 else ir.FloatType()
        return ir.VectorType(element, self.lanes)


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Vector) -> None:
        super().__init__(manager, kind, kind.llvm)


def _address(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    if signature.args[0].layout != "C":
        raise TypeError("the array is not C-contiguous")
    array = context.make_array(signature.args[0])(context, builder, args[0])
    return builder.gep(array.data, [args[1]])


def _as_vector(context: Any, builder: Any, value: Any, kind: Any, wanted: _Vector) -> Any:
    if kind == wanted:
        return value
    index, number = ir.IntType(32), context.cast(builder, value, kind, wanted.dtype)
    first = builder.insert_element(wanted.llvm(None), number, index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, wanted.lanes)(None))


@intrinsic
def item(typing: Any, array: Any, place: Any) -> Any:
    """One element, without the test for a negative index."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, signature, args))

    return array.dtype(array, types.intp), generate


@intrinsic
def put(typing: Any, array: Any, place: Any, value: Any) -> Any:
    """Set one element, likewise."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, signature, args))

    return types.void(array, types.intp, array.dtype), generate


@intrinsic
def load(typing: Any, array: Any, place: Any) -> Any:
    """The vector that starts there. It need not be aligned, but must end within the array."""
    vector = _Vector(array.dtype)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, signature, args)
        return builder.load(builder.bitcast(address, vector.llvm.as_pointer()), align=4)

    return vector(array, types.intp), generate


@intrinsic
def store(typing: Any, array: Any, place: Any, value: Any) -> Any:
    vector = _Vector(array.dtype)

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        address = _address(context, builder, signature, args)
        builder.store(args[2], builder.bitcast(address, vector.llvm.as_pointer()), align=4)

    return types.void(array, types.intp, vector), generate


@intrinsic
def splat(typing: Any, value: Any) -> Any:
    """A float32 or float64 in every lane."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _as_vector(context, builder, args[0], value, signature.return_type)

    return _Vector(value)(value), generate


def _call(builder: Any, name: str, vector: _Vector, result: Any, *args: Any) -> Any:
    kind = ir.FunctionType(result, [arg.type for arg in args])
    name = f"llvm.{name}.v{vector.lanes}f{vector.dtype.bitwidth}"
    function = cgutils.get_or_insert_function(builder.module, kind, name)
    return builder.call(function, args, fastmath=_FLAGS)


@intrinsic
def lane_sum(typing: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        number = vector.llvm.element
        return _call(builder, "vector.reduce.fadd", vector, number, number(-0.0), args[0])

    return vector.dtype(vector), generate


@intrinsic
def root(typing: Any, vector: Any) -> Any:
    """Each lane's square root."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _call(builder, "sqrt", vector, vector.llvm, args[0])

    return vector(vector), generate


@intrinsic
def clip(typing: Any, vector: Any, low: Any, high: Any) -> Any:
    """The limits are numbers or vectors. NaN becomes `low`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = args[0]
        for test, limit, kind in ((">", args[1], low), ("<", args[2], high)):
            limit = _as_vector(context, builder, limit, kind, vector)
            value = builder.select(builder.fcmp_ordered(test, value, limit), value, limit)
        return value

    return vector(vector, low, high), generate


def _define(operation: Callable[..., Any], instruction: str) -> None:
    def result(left: Any, right: Any) -> _Vector | None:
        vector, other = (left, right) if isinstance(left, _Vector) else (right, left)
        fits = other == vector or isinstance(other, types.Integer | types.Float)
        return vector if isinstance(vector, _Vector) and fits else None

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pairs = zip(args, signature.args, strict=True)
        vectors = [_as_vector(context, builder, *pair, signature.return_type) for pair in pairs]
        return getattr(builder, instruction)(*vectors, flags=_FLAGS)

    type_callable(operation)(lambda context: result)
    for kinds in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
        lower_builtin(operation, *kinds)(generate)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")
