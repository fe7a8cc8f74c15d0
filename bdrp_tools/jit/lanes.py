"""Sixteen floats as one value, for kernels made with `bdrp_tools.jit`.

The hot loops are only a few vectors long, too short for the compiler's own vectoriser. LLVM maps
this type to whatever the processor has. `+`, `-` and `*` work lane by lane, as do the functions
here, which only compiled code can call.
"""

import operator
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

Singles = NDArray[np.float32]
Vector = Any  # the sixteen floats, which exist only in compiled code

intrinsic: Any = extending.intrinsic  # untyped, as callers leave out its first argument

LANES = 16
_VECTOR = ir.VectorType(ir.FloatType(), LANES)
_INDICES = ir.VectorType(ir.IntType(32), LANES)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_lanes = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes_type: Any) -> None:
        super().__init__(manager, lanes_type, _VECTOR)


def padded(count: int) -> int:
    """The least whole number of vectors that holds `count` floats, in floats."""
    return max(1, -(-count // LANES)) * LANES


def aligned(*shape: int, fill: float = 0.0) -> Singles:
    """An array that starts on a cache line, as a vector that straddles two is read at half speed."""
    size = int(np.prod(shape))
    memory = np.full(size + LANES, fill, np.float32)
    first = -memory.ctypes.data // memory.itemsize % LANES
    return memory[first : first + size].reshape(shape)


def _define_operator(python_operator: Any, instruction: str) -> None:
    type_callable(python_operator)(lambda _: lambda a, b: _lanes if a == b == _lanes else None)
    lower_builtin(python_operator, _LanesType, _LanesType)(
        lambda _, builder, __, operands: getattr(builder, instruction)(*operands)
    )


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, arguments[0])
    is_tuple = isinstance(index_type, types.BaseTuple)
    values = cgutils.unpack_tuple(builder, arguments[1]) if is_tuple else [arguments[1]]
    kinds = index_type if is_tuple else [index_type]
    indices = [context.cast(builder, v, kind, types.intp) for v, kind in zip(values, kinds, strict=True)]
    return cgutils.get_item_pointer(context, builder, array_type, array, indices, wraparound=False)


def _repeated(builder: Any, number: Any) -> Any:
    single = builder.insert_element(ir.Constant(_VECTOR, None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(single, single, ir.Constant(_INDICES, [0] * LANES))


def _lesser(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """The floats of a contiguous array from `index` on. No index may be negative."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        return builder.load(builder.bitcast(address, _VECTOR.as_pointer()), align=4)

    return (_lanes(array, index), generate) if array.dtype == types.float32 else None


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        builder.store(arguments[2], builder.bitcast(address, _VECTOR.as_pointer()), align=4)
        return context.get_dummy_value()

    return (types.none(array, index, _lanes), generate) if array.dtype == types.float32 else None


@intrinsic
def splat(_: Any, number: Any) -> Any:
    """A number in every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _repeated(builder, context.cast(builder, arguments[0], signature.args[0], types.float32))

    return _lanes(number), generate


@intrinsic
def lane_numbers(_: Any) -> Any:
    return _lanes(), lambda *_: ir.Constant(_VECTOR, [float(lane) for lane in range(LANES)])


@intrinsic
def least(_: Any, a: Any, b: Any) -> Any:
    return _lanes(_lanes, _lanes), lambda _, builder, __, arguments: _lesser(builder, *arguments)


@intrinsic
def most(_: Any, a: Any, b: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", *arguments), *arguments)

    return _lanes(_lanes, _lanes), generate


@intrinsic
def if_less(_: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *arguments[:2]), *arguments[2:])

    return _lanes(_lanes, _lanes, _lanes, _lanes), generate


@intrinsic
def smallest(_: Any, value: Any) -> Any:
    """The least of the lanes, as a number."""

    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> Any:
        vector, stride = arguments[0], LANES // 2
        while stride:
            partners = ir.Constant(_INDICES, [lane ^ stride for lane in range(LANES)])
            vector = _lesser(builder, vector, builder.shuffle_vector(vector, vector, partners))
            stride //= 2
        return builder.extract_element(vector, ir.IntType(32)(0))

    return types.float32(_lanes), generate
