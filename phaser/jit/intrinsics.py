"""The LLVM code of what `vectors.py` and `memory.py` name. Only compiling imports this."""

import operator
import platform
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

from phaser.jit.vectors import LANE_BITS, LANES

# Callers leave out an intrinsic's first argument, which a type checker cannot know.
intrinsic: Any = extending.intrinsic

FLOATS = ir.VectorType(ir.FloatType(), LANES)
INDICES = ir.VectorType(ir.IntType(32), LANES)
BYTES = ir.IntType(8).as_pointer()
FOR_READING, KEEP_CLOSE, OF_DATA = 0, 3, 1


class VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Vector")


VECTOR = VectorType()


@register_model(VectorType)
class VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector_type: Any) -> None:
        super().__init__(manager, vector_type, FLOATS)


def address(context: Any, builder: Any, signature: Any, args: Any, pointee: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, args[0])
    return builder.bitcast(builder.gep(array.data, [args[1]]), pointee.as_pointer())


def shuffled(builder: Any, vector: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(INDICES, order))


def with_neighbours(builder: Any, vector: Any, bit: int) -> Any:
    return shuffled(builder, vector, [lane ^ (1 << bit) for lane in range(LANES)])


def lesser(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), a, b)


def greater(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def is_floats(array: Any) -> bool:
    return isinstance(array, types.Array) and array.dtype == types.float32 and array.is_c_contig


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(address(context, builder, signature, args, FLOATS), align=4)

    return (VECTOR(array, types.intp), emit) if is_floats(array) else None


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(args[2], address(context, builder, signature, args, FLOATS), align=4)

    return (types.void(array, types.intp, VECTOR), emit) if is_floats(array) else None


@intrinsic
def splat(_: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        first = builder.insert_element(ir.Constant(FLOATS, None), args[0], ir.IntType(32)(0))
        return shuffled(builder, first, [0] * LANES)

    return VECTOR(types.float32), emit


@intrinsic
def permute(_: Any, vector: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        result = args[0]
        for bit in range(LANE_BITS):
            is_set = builder.trunc(builder.lshr(args[1], args[1].type(bit)), ir.IntType(1))
            result = builder.select(is_set, with_neighbours(builder, result, bit), result)
        return result

    return VECTOR(VECTOR, types.int64), emit


@intrinsic
def set_float_mode(_: Any, mode: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if platform.machine().lower() not in ("x86_64", "amd64"):
            return args[0]
        pointer = ir.IntType(8).as_pointer()
        old, new = (cgutils.alloca_once_value(builder, args[0]) for _ in range(2))
        for name, place in (("stmxcsr", old), ("ldmxcsr", new)):
            kind = ir.FunctionType(ir.VoidType(), [pointer])
            function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.x86.sse.{name}")
            builder.call(function, [builder.bitcast(place, pointer)])
        return builder.load(old)

    return types.int32(types.int32), emit


def lanewise(combine: Callable[..., Any]) -> Any:
    @intrinsic
    def operation(_: Any, a: Any, b: Any) -> Any:
        return VECTOR(VECTOR, VECTOR), lambda _, builder, __, args: combine(builder, *args)

    return operation


def across_lanes(combine: Callable[..., Any]) -> Any:
    @intrinsic
    def operation(_: Any, vector: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            result = args[0]
            for bit in range(LANE_BITS):
                result = combine(builder, result, with_neighbours(builder, result, bit))
            return builder.extract_element(result, ir.IntType(32)(0))

        return types.float32(VECTOR), emit

    return operation


@intrinsic
def if_equal(_: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(builder.fcmp_ordered("==", *args[:2]), *args[2:])

    return VECTOR(VECTOR, VECTOR, VECTOR, VECTOR), emit


def define_operator(symbol: Any, operation: Any) -> None:
    def implementation(a, b):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        return (lambda a, b: operation(a, b)) if a == b == VECTOR else None

    options: Any = {"forceinline": True, "_nrt": False}
    overload(symbol, jit_options=options)(implementation)


minimum, maximum = lanewise(lesser), lanewise(greater)
lowest_lane, lane_sum = across_lanes(lesser), across_lanes(ir.IRBuilder.fadd)
define_operator(operator.add, lanewise(ir.IRBuilder.fadd))
define_operator(operator.sub, lanewise(ir.IRBuilder.fsub))
define_operator(operator.mul, lanewise(ir.IRBuilder.fmul))


@intrinsic
def load_u32(_: Any, data: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if context.enable_boundscheck:  # as the tests of damaged files set it
            size = context.make_array(signature.args[0])(context, builder, args[0]).nitems
            for place in (args[1], builder.add(args[1], args[1].type(3))):
                cgutils.do_boundscheck(context, builder, place, size)
        word = builder.load(address(context, builder, signature, args, ir.IntType(32)), align=1)
        return builder.zext(word, ir.IntType(64))

    return types.int64(data, types.intp), emit


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        place, word = address(context, builder, signature, args, ir.IntType(8)), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [place.type, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [place.type], kind)
        builder.call(function, [place, *map(word, (FOR_READING, KEEP_CLOSE, OF_DATA))])

    return types.void(array, types.intp), emit


@intrinsic
def call_c(_: Any, function: Any, arguments: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(ir.IntType(32), [ir.IntType(64)] * len(arguments))
        words = cgutils.unpack_tuple(builder, args[1])
        return builder.call(builder.inttoptr(args[0], kind.as_pointer()), words)

    return types.int32(types.int64, types.UniTuple(types.int64, len(arguments))), emit


def _span(context: Any, builder: Any, kind: Any, source: Any, place: Any, size: Any) -> Any:
    if not isinstance(kind, types.Array):
        return builder.inttoptr(builder.add(source, place), BYTES)
    array = context.make_array(kind)(context, builder, source)
    if context.enable_boundscheck:  # as the tests of damaged files set it
        for edge in (place, size, builder.add(place, size)):
            cgutils.do_boundscheck(context, builder, edge, builder.add(array.nitems, size.type(1)))
    return builder.gep(array.data, [place])


@intrinsic
def put_bytes(_: Any, source: Any, start: Any, size: Any, out: Any, place: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        origin = _span(context, builder, signature.args[0], args[0], args[1], args[2])
        target = _span(context, builder, signature.args[3], args[3], args[4], args[2])
        cgutils.raw_memcpy(builder, target, origin, args[2], 1)
        return builder.add(args[4], args[2])

    return types.int64(source, types.int64, types.int64, out, types.int64), emit
