"""Make the networks that ship from those in training/networks, in eight bits.

They run two to three times as fast. The first and the last convolution stay as they are: that
halves the error, and costs no time.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import onnx
from onnx.numpy_helper import from_array, to_array
from onnxruntime import InferenceSession, quantization

from training.pool import batch_of
from training.train import COURSES

_ROOT = Path(__file__).parents[1]
_PACKAGES = {"segmenter": "page", "lines": "tracing", "pen": "tracing"}
_LESSONS = 64  # the first of the validation set
_IN_RANGE = 99.99  # percent of a layer's values; the rest are clipped, for finer steps
_STEPS = 64  # of a weight, either way; with more, sums overflow on processors that lack VNNI


class _Feed(quantization.CalibrationDataReader):
    def __init__(self, inputs: Sequence[dict[str, Any]]) -> None:
        self._inputs = iter(inputs)

    def get_next(self) -> dict[str, Any] | None:
        return next(self._inputs, None)


def round_weights(
    model: onnx.ModelProto, layers: Sequence[onnx.NodeProto], inputs: Sequence[dict[str, Any]]
) -> None:
    """Each bias makes up for the mean of the error (Nagel and others, 2019)."""
    probe, names = onnx.ModelProto(), [each.input[0] for each in layers]
    probe.CopyFrom(model)
    probe.graph.output.extend(onnx.ValueInfoProto(name=each) for each in set(names))
    session = InferenceSession(probe.SerializeToString())
    means = [[maps.mean((0, 2, 3)) for maps in session.run(names, each)] for each in inputs]
    arrays = {each.name: each for each in model.graph.initializer}
    for layer, own in zip(layers, zip(*means, strict=True), strict=True):
        weight, bias = (to_array(arrays[each]) for each in layer.input[1:])
        step = np.abs(weight).max((1, 2, 3), keepdims=True) / _STEPS + 1e-12
        rounded = np.round(weight / step) * step
        bias = bias + (weight - rounded).sum((2, 3)) @ np.mean(own, axis=0)
        for name, array in zip(layer.input[1:], (rounded, bias), strict=True):
            arrays[name].CopyFrom(from_array(array, name))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("networks", nargs="+", choices=COURSES)
    for name in parser.parse_args().networks:
        course, model = COURSES[name], onnx.load(_ROOT / "training" / "networks" / f"{name}.onnx")
        lessons = course.paint(np.random.default_rng(0))
        inputs = [{"planes": course.planes(batch_of(lessons, 1)).numpy()} for _ in range(_LESSONS)]
        first, *layers, last = (each for each in model.graph.node if each.op_type == "Conv")
        round_weights(model, layers, inputs)
        quantization.quantize_static(
            model,
            _ROOT / "inktrace" / _PACKAGES[name] / "data" / f"{name}.onnx",
            _Feed(inputs),
            per_channel=True,
            reduce_range=True,
            activation_type=quantization.QuantType.QUInt8,
            nodes_to_exclude=[first.name, last.name],
            calibrate_method=quantization.CalibrationMethod.Percentile,
            extra_options={"CalibPercentile": _IN_RANGE},
        )


if __name__ == "__main__":
    main()
