"""The way from Python into a kernel. Numba's own would call on numba's libraries."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from phaser.jit.machine_code import ARRAY_POINTERS

OBJECT, INT, WORD = ir.IntType(8).as_pointer(), ir.IntType(32), ir.IntType(64)


class Entry:
    """Writes the body of a function. The kinds of its arguments have been checked in Python."""

    def __init__(self, context: Any, function: Any) -> None:
        self.context, self.builder = context, ir.IRBuilder(function.append_basic_block())

    def python(self, name: str, result: Any, *arguments: Any) -> Any:
        """Call a function of Python's C interface."""
        kind = ir.FunctionType(result, [argument.type for argument in arguments])
        function = cgutils.get_or_insert_function(self.builder.module, kind, name)
        return self.builder.call(function, arguments)

    def text(self, text: str) -> Any:
        return self.context.insert_const_string(self.builder.module, text)

    def unboxed(self, kind: Any, value: Any) -> Any:
        if isinstance(kind, types.Array):
            return self.array(kind, value)
        if isinstance(kind, types.BaseTuple):
            return self.context.make_tuple(self.builder, kind, self.items(kind, value))
        if kind == types.boolean:
            return self.builder.trunc(self.python("PyObject_IsTrue", INT, value), ir.IntType(1))
        if kind == types.int64:
            return self.python("PyLong_AsLongLong", WORD, value)
        return self.python("PyFloat_AsDouble", ir.DoubleType(), value)

    def items(self, kinds: Any, values: Any) -> list[Any]:
        return [
            self.unboxed(kind, self.python("PyTuple_GetItem", OBJECT, values, WORD(index)))
            for index, kind in enumerate(kinds)
        ]

    def array(self, kind: Any, value: Any) -> Any:
        context, builder = self.context, self.builder
        fields = (builder.gep(value, [WORD(offset)]) for offset in ARRAY_POINTERS)
        pointer = WORD.as_pointer().as_pointer()
        data, *rows = (builder.load(builder.bitcast(field, pointer)) for field in fields)
        shape, strides = (
            [builder.load(builder.gep(row, [WORD(axis)])) for axis in range(kind.ndim)]
            for row in rows
        )
        item, array = context.get_data_type(kind.dtype), context.make_array(kind)(context, builder)
        data, size = builder.bitcast(data, item.as_pointer()), context.get_abi_sizeof(item)
        context.populate_array(
            array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None
        )
        return array._getvalue()

    def boxed(self, kind: Any, value: Any) -> Any:
        context, builder = self.context, self.builder
        if isinstance(kind, types.BaseTuple):
            made = self.python("PyTuple_New", OBJECT, WORD(len(kind)))
            kinds: Any = kind
            for index, item in enumerate(cgutils.unpack_tuple(builder, value)):
                boxed = self.boxed(kinds[index], item)
                self.python("PyTuple_SetItem", INT, made, WORD(index), boxed)
            return made
        if kind == types.none:
            none = context.get_c_value(builder, OBJECT.pointee, "_Py_NoneStruct")
            return self.python("Py_NewRef", OBJECT, none)
        if isinstance(kind, types.Float):
            number = context.cast(builder, value, kind, types.float64)
            return self.python("PyFloat_FromDouble", OBJECT, number)
        name = "PyBool_FromLong" if isinstance(kind, types.Boolean) else "PyLong_FromLongLong"
        return self.python(name, OBJECT, context.cast(builder, value, kind, types.int64))

    def call(self, compiled: Any, values: Any) -> None:
        context, builder, signature = self.context, self.builder, compiled.signature
        arguments = self.items(signature.args, values)
        with builder.if_then(cgutils.is_not_null(builder, self.python("PyErr_Occurred", OBJECT))):
            builder.ret(OBJECT(None))
        thread = self.python("PyEval_SaveThread", OBJECT)
        status, result = context.call_internal_no_propagate(
            builder, compiled.fndesc, signature, arguments
        )
        self.python("PyEval_RestoreThread", ir.VoidType(), thread)
        with builder.if_then(status.is_error):  # Only numba's libraries could tell which it was.
            # By name, since numba gives the symbol PyExc_RuntimeError a meaning of its own.
            builtins = self.python("PyEval_GetBuiltins", OBJECT)
            error = self.python("PyDict_GetItemString", OBJECT, builtins, self.text("RuntimeError"))
            message = self.text(f"a fault in {compiled.fndesc.qualname}; try NUMBA_DISABLE_JIT=1")
            self.python("PyErr_SetString", ir.VoidType(), error, message)
            builder.ret(OBJECT(None))
        builder.ret(self.boxed(signature.return_type, result))


def entry_module(compiled: Any, name: str) -> Any:
    """A function that takes a Python tuple, and runs the compiled one on it without the GIL."""
    module = compiled.target_context.create_module(name)
    function = ir.Function(module, ir.FunctionType(OBJECT, [OBJECT]), name)
    Entry(compiled.target_context, function).call(compiled, function.args[0])
    return module
