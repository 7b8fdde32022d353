"""Writing an ONNX graph as array expressions.

Only operators and types that onnxruntime 1.14 has are used, since C++ Piper holds that version.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import onnx
import onnxruntime
from numpy.typing import DTypeLike
from onnx import helper, numpy_helper

IR_VERSION, OPSET = 8, 16
BOOL, INT, FLOAT, DOUBLE = map(np.dtype, (bool, np.int64, np.float32, np.float64))

_WIDTHS = (BOOL, INT, FLOAT, DOUBLE)  # of two operands, the later type wins
_END = 2**62


class Graph:
    """Equal constants are stored once, and equal expressions computed once."""

    def __init__(self) -> None:
        self._nodes: list[onnx.NodeProto] = []
        self._inputs: list[onnx.ValueInfoProto] = []
        self._constants: dict[object, onnx.TensorProto] = {}
        self._computed: dict[object, Tensor] = {}
        self._names = 0

    def input(self, name: str, dtype: DTypeLike, shape: Sequence[int | str]) -> "Tensor":
        tensor = Tensor(self, name, np.dtype(dtype))
        self._inputs.append(tensor.info(shape))
        return tensor

    def constant(self, value: Any, dtype: DTypeLike | None = None) -> "Tensor":
        array = np.asarray(value, dtype)
        key = array.dtype, array.shape, array.tobytes()
        if key not in self._constants:
            self._constants[key] = numpy_helper.from_array(array, self._new(array.dtype).name)
        return Tensor(self, self._constants[key].name, array.dtype)

    def op(self, kind: str, dtype: DTypeLike, *inputs: Any, **attributes: Any) -> "Tensor":
        names = [(x if isinstance(x, Tensor) else self.constant(x)).name for x in inputs]
        key = kind, *names, repr(attributes)
        if key not in self._computed:
            self._computed[key] = result = self._new(dtype)
            self._nodes.append(helper.make_node(kind, names, [result.name], **attributes))
        return self._computed[key]

    def smallest(self, values: "Tensor", count: int) -> tuple["Tensor", "Tensor"]:
        """The `count` smallest of a vector, in rising order, and their places."""
        least, places = self._new(values.dtype), self._new(INT)
        inputs = [values.name, self.constant([count]).name]
        self._nodes.append(helper.make_node("TopK", inputs, [least.name, places.name], largest=0))
        return least, places

    def loop(
        self, times: "Tensor | int", body: Callable[["Tensor"], "Tensor"], until_still: Any = None
    ) -> "Tensor":
        """`body(turn)` for each turn, stacked.

        With `until_still`, `body` is applied to that and then to its own result, until nothing
        changes.
        """
        outer, self._nodes, self._computed = (self._nodes, self._computed), [], dict(self._computed)
        turn, going = self._new(INT), self._new(BOOL)
        inputs, starts = [turn.info(()), going.info(())], []
        if until_still is None:
            result, goes_on = body(turn), going
        else:
            before, starts = self._new(until_still.dtype), [until_still.name]
            inputs.append(before.info())
            result = body(before)
            goes_on = (result != before).sum() > 0
        outputs = [goes_on.apply("Identity").info(()), result.apply("Identity").info()]
        inner = helper.make_graph(self._nodes, turn.name, inputs, outputs)
        self._nodes, self._computed = outer
        count, looped = (
            times if isinstance(times, Tensor) else self.constant(times),
            self._new(result.dtype),
        )
        names = [count.name, self.constant(True).name, *starts]
        self._nodes.append(helper.make_node("Loop", names, [looped.name], body=inner))
        return looped

    def model(
        self, outputs: Mapping[str, "Tensor"], shape: Sequence[int | str] | None = None
    ) -> onnx.ModelProto:
        """With only the nodes and constants that these outputs need."""
        nodes = [helper.make_node("Identity", [t.name], [name]) for name, t in outputs.items()]
        needed = {tensor.name for tensor in outputs.values()}
        for node in reversed(self._nodes):
            if needed.intersection(node.output):
                nodes.append(node)
                needed.update(_inputs_of(node))
        graph = helper.make_graph(
            nodes[::-1],
            "voice",
            self._inputs,
            [Tensor(self, name, tensor.dtype).info(shape) for name, tensor in outputs.items()],
            [constant for constant in self._constants.values() if constant.name in needed],
        )
        opsets = [helper.make_opsetid("", OPSET)]
        return helper.make_model(
            graph, ir_version=IR_VERSION, opset_imports=opsets, producer_name="voicebuild"
        )

    def _new(self, dtype: DTypeLike) -> "Tensor":
        self._names += 1
        return Tensor(self, f"t{self._names}", np.dtype(dtype))


def _inputs_of(node: onnx.NodeProto) -> list[str]:
    inner = (inside for attribute in node.attribute for inside in attribute.g.node)
    return [*node.input, *(name for inside in inner for name in _inputs_of(inside))]


def session_of(model: bytes) -> onnxruntime.InferenceSession:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    return onnxruntime.InferenceSession(model, options, ["CPUExecutionProvider"])


def _binary(
    kind: str, gives: DTypeLike | None = None, swap: bool = False
) -> Callable[..., "Tensor"]:
    def method(self: "Tensor", other: Any) -> "Tensor":
        pair = alike(self.graph, self, other, least=BOOL if kind in ("And", "Or") else INT)
        return self.graph.op(
            kind, pair[0].dtype if gives is None else gives, *pair[:: -1 if swap else 1]
        )

    return method


class Tensor:
    """A value in a graph, which reads like a numpy array. `//` is for what is not negative."""

    __array_ufunc__ = None  # so that an array on the left leaves the work to us

    def __init__(self, graph: Graph, name: str, dtype: np.dtype) -> None:
        self.graph, self.name, self.dtype = graph, name, dtype

    __add__ = __radd__ = _binary("Add")
    __mul__ = __rmul__ = _binary("Mul")
    __sub__, __rsub__ = _binary("Sub"), _binary("Sub", swap=True)
    __floordiv__, __mod__, __matmul__ = _binary("Div"), _binary("Mod"), _binary("MatMul")
    __and__, __or__ = _binary("And"), _binary("Or")
    __lt__, __gt__ = _binary("Less", BOOL), _binary("Greater", BOOL)
    __eq__ = _binary("Equal", BOOL)  # type: ignore[assignment]
    __hash__ = None  # type: ignore[assignment]
    at_least, at_most = _binary("Max"), _binary("Min")

    def __truediv__(self, other: Any) -> "Tensor":
        top, bottom = alike(self.graph, self, other, least=FLOAT)
        return top.apply("Div", bottom)

    def __rtruediv__(self, other: Any) -> "Tensor":
        top, bottom = alike(self.graph, other, self, least=FLOAT)
        return top.apply("Div", bottom)

    def __ne__(self, other: Any) -> "Tensor":  # type: ignore[override]
        return ~(self == other)

    def __ge__(self, other: Any) -> "Tensor":
        return ~(self < other)

    def __invert__(self) -> "Tensor":
        return self.apply("Not")

    def __bool__(self) -> bool:
        raise TypeError("a tensor has no value until its graph is run")

    def __getitem__(self, rows: Any) -> "Tensor":
        return self._sliced(rows, 0) if isinstance(rows, slice) else self.apply("Gather", rows)

    def columns(self, which: slice | int) -> "Tensor":
        if isinstance(which, slice):
            return self._sliced(which, 1)
        return self.apply("Gather", which, axis=1)

    def _sliced(self, span: slice, axis: int) -> "Tensor":
        step = span.step or 1
        start = span.start if span.start is not None else 0 if step > 0 else -1
        stop = span.stop if span.stop is not None else _END * step
        ends = [end.reshape(1) if isinstance(end, Tensor) else [end] for end in (start, stop)]
        return self.apply("Slice", *ends, [axis], [step])

    def apply(self, kind: str, *others: Any, **attributes: Any) -> "Tensor":
        """An operator whose result has this tensor's type."""
        return self.graph.op(kind, self.dtype, self, *others, **attributes)

    def to(self, dtype: np.dtype) -> "Tensor":
        """A number that becomes whole is cut towards zero."""
        if dtype == self.dtype:
            return self
        return self.graph.op("Cast", dtype, self, to=helper.np_dtype_to_tensor_dtype(dtype))

    def reshape(self, *shape: int) -> "Tensor":
        return self.apply("Reshape", list(shape))

    def clip(self, low: Any, high: Any) -> "Tensor":
        return self.at_least(low).at_most(high)

    def sum(self, axis: int | None = None) -> "Tensor":
        axes = [] if axis is None else [[axis]]
        return alike(self.graph, self)[0].apply("ReduceSum", *axes, keepdims=0)

    def cumsum(self) -> "Tensor":
        return alike(self.graph, self)[0].apply("CumSum", 0)

    @property
    def length(self) -> "Tensor":
        return self.graph.op("Shape", INT, self)[0]

    @property
    def upright(self) -> "Tensor":
        """A vector as a matrix of one column."""
        return self.apply("Unsqueeze", [1])

    def info(self, shape: Sequence[int | str] | None = None) -> onnx.ValueInfoProto:
        kind = helper.np_dtype_to_tensor_dtype(self.dtype)
        return helper.make_tensor_value_info(self.name, kind, shape)


def alike(graph: Graph, *values: Any, least: np.dtype = INT) -> list[Tensor]:
    """Tensors of one type. A constant is never the reason for double precision."""

    def kind(value: Any) -> np.dtype:
        if isinstance(value, Tensor):
            return value.dtype
        return {"b": BOOL, "f": FLOAT}.get(np.asarray(value).dtype.kind, INT)

    dtype = max(least, *map(kind, values), key=_WIDTHS.index)
    return [v.to(dtype) if isinstance(v, Tensor) else graph.constant(v, dtype) for v in values]
