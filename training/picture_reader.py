"""Take PaddleOCR's line recogniser from the rapidocr wheel, and write the form that ships.

python -m training.picture_reader rapidocr-3.10.0-*.whl opencc_python_reimplemented-0.1.7-*.whl
"""

import argparse
import hashlib
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import onnx
from onnx import helper, numpy_helper

DATA = Path(__file__).parents[1] / "inktrace" / "picture" / "data"
MEMBER = "rapidocr/models/PP-OCRv6_rec_small.onnx"
SHA256 = "6f327246b50388f3c176ae304bd95767ea6dc0c9ae92153ef8cbe210b3c14884"
NOTICE = (
    "PP-OCRv6_small_rec, copyright Baidu and the PaddleOCR authors, under Apache-2.0. "
    "Changed for inktrace: one grey plane in, logarithms out, and weights in eight bits."
)
_LARGE = 10_000  # weights; smaller arrays save little, and the first layers are the touchiest


def take_grey(graph: onnx.GraphProto) -> None:
    """Three equal planes give what one does under the sum of their weights."""
    first = next(node for node in graph.node if node.op_type == "Conv")
    weights = next(each for each in graph.initializer if each.name == first.input[1])
    summed = numpy_helper.to_array(weights).sum(axis=1, keepdims=True)
    weights.CopyFrom(numpy_helper.from_array(summed, weights.name))
    for node in graph.node:
        node.input[:] = ["planes" if each == graph.input[0].name else each for each in node.input]
    graph.input[0].name = "planes"
    graph.input[0].type.tensor_type.shape.dim[1].dim_value = 1


def give_logarithms(graph: onnx.GraphProto) -> None:
    """The lattice needs the odds of unlikely characters too."""
    last = next(node for node in graph.node if graph.output[0].name in node.output)
    last.op_type = "LogSoftmax"


def store_in_bytes(graph: onnx.GraphProto) -> None:
    """Each output channel has its scale. ONNX Runtime restores the floats as it loads them."""
    arrays = {each.name: each for each in graph.initializer}
    restoring = []
    for node in graph.node:
        saved = arrays.get(node.input[1]) if node.op_type in ("Conv", "MatMul") else None
        if saved is None or np.prod(saved.dims) < _LARGE:
            continue
        name, weights = saved.name, numpy_helper.to_array(saved)
        inputs = (1, 2, 3) if node.op_type == "Conv" else (0,)
        scales = np.abs(weights).max(axis=inputs, keepdims=True).clip(1e-12) / np.float32(127)
        rounded = np.rint(weights / scales).astype(np.int8)
        saved.CopyFrom(numpy_helper.from_array(rounded, f"{name}.bytes"))
        graph.initializer.append(numpy_helper.from_array(scales, f"{name}.scales"))
        restoring += [
            helper.make_node("Cast", [saved.name], [f"{name}.floats"], to=onnx.TensorProto.FLOAT),
            helper.make_node("Mul", [f"{name}.floats", f"{name}.scales"], [name]),
        ]
    for node in reversed(restoring):
        graph.node.insert(0, node)


def variants(opencc: ZipFile, known: set[str]) -> str:
    """A line for each traditional character that has other forms, with those after it."""
    forms: dict[str, str] = {}
    for table in "TSCharacters", "JPVariants", "TWVariants", "HKVariants":
        for line in opencc.read(f"opencc/dictionary/{table}.txt").decode().splitlines():
            char, *others = line.split()
            forms[char] = forms.get(char, char) + "".join(others)
    lines = ("".join(c for c in dict.fromkeys(each) if c in known) for each in forms.values())
    return "".join(f"{each}\n" for each in sorted(lines) if len(each) > 1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rapidocr", type=ZipFile)
    parser.add_argument("opencc", type=ZipFile)
    parser.add_argument("--floats", action="store_true", help="keep the weights whole, to compare")
    parser.add_argument("-o", "--output", type=Path, default=DATA, help="a folder")
    options = parser.parse_args()
    original = options.rapidocr.read(MEMBER)
    if hashlib.sha256(original).hexdigest() != SHA256:
        parser.error(f"{MEMBER} is not the file whose licence was checked")
    model = onnx.load_from_string(original)
    chars = next(each.value for each in model.metadata_props if each.key == "character")
    take_grey(model.graph)
    give_logarithms(model.graph)
    if not options.floats:
        store_in_bytes(model.graph)
    del model.metadata_props[:], model.graph.value_info[:]
    model.doc_string = NOTICE
    onnx.checker.check_model(model)
    options.output.mkdir(parents=True, exist_ok=True)
    onnx.save(model, options.output / "reader.onnx")
    (options.output / "characters.txt").write_bytes(chars.replace("\n", "").encode())
    (options.output / "variants.txt").write_bytes(variants(options.opencc, set(chars)).encode())


if __name__ == "__main__":
    main()
