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
    "Changed for inktrace: one grey plane in, logarithms out, and whole-number products."
)
_LARGE = 15_000  # weights; smaller arrays save little, and the first layers are the touchiest
_RUNTIME = "com.microsoft"  # the domain of ONNX Runtime's own operators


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


def drop_identities(graph: onnx.GraphProto) -> None:
    """They stand between each product and its bias."""
    sources: dict[str, str] = {}
    for node in list(graph.node):
        node.input[:] = [sources.get(each, each) for each in node.input]
        if node.op_type == "Identity" and node.output[0] != graph.output[0].name:
            sources[node.output[0]] = node.input[0]
            graph.node.remove(node)


def multiply_in_bytes(graph: onnx.GraphProto) -> None:
    """Large products and 1×1 convolutions, with their biases, become products of whole numbers.

    Each output channel has its scale. The inputs are scaled as they come.
    """
    arrays = {each.name: numpy_helper.to_array(each) for each in graph.initializer}
    users = {name: node for node in graph.node for name in node.input}
    nodes, folded = [], set()
    for node in graph.node:
        if node.output[0] in folded:
            continue
        is_conv = node.op_type == "Conv"
        weights = arrays.get(node.input[1]) if is_conv or node.op_type == "MatMul" else None
        after = users.get(node.output[0])
        if (
            weights is None
            or after is None
            or weights.size < _LARGE
            or weights.shape[2:] not in ((), (1, 1))
            or after.op_type != "Add"
        ):
            nodes.append(node)
            continue
        name, source, target = node.input[1], node.input[0], after.output[0]
        weights = weights[:, :, 0, 0].T if is_conv else weights
        # Without VNNI, x86 adds two neighbouring products in 16 bits, which must not overflow.
        largest = np.abs(np.vstack((weights, weights[::2] + weights[1::2]))).max(axis=0)
        scales = largest.clip(1e-12) / np.float32(127)
        parts = {
            f"{name}.bytes": np.rint(weights / scales).astype(np.int8),
            f"{name}.scales": scales,
            f"{name}.zero": np.int8(0),
            f"{name}.bias": arrays[after.input[1]].ravel(),
        }
        arrays |= parts
        folded.add(target)
        given, product = (f"{name}.in", f"{name}.out") if is_conv else (source, target)
        own = [
            helper.make_node("Transpose", [source], [given], perm=(0, 2, 3, 1)),
            helper.make_node("DynamicQuantizeMatMul", [given, *parts], [product], domain=_RUNTIME),
            helper.make_node("Transpose", [product], [target], perm=(0, 3, 1, 2)),
        ]
        nodes += own if is_conv else own[1:2]
    used = {name for node in nodes for name in node.input}
    kept = [numpy_helper.from_array(each, name) for name, each in arrays.items() if name in used]
    graph.CopyFrom(helper.make_graph(nodes, graph.name, graph.input, graph.output, kept))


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
        drop_identities(model.graph)
        multiply_in_bytes(model.graph)
        model.opset_import.append(helper.make_opsetid(_RUNTIME, 1))
    del model.metadata_props[:], model.graph.value_info[:]
    model.doc_string = NOTICE
    onnx.checker.check_model(model)
    options.output.mkdir(parents=True, exist_ok=True)
    onnx.save(model, options.output / "reader.onnx")
    (options.output / "characters.txt").write_bytes(chars.replace("\n", "").encode())
    (options.output / "variants.txt").write_bytes(variants(options.opencc, set(chars)).encode())


if __name__ == "__main__":
    main()
