"""Write a fitted network as the ONNX file that ships, and read it back to train on."""

from pathlib import Path

import onnx
import torch
from torch import Tensor, nn

from training.muon import lengths_of


def export(network: nn.Module, example: Tensor, path: Path) -> None:
    """For planes of any number and size, with each normalisation folded into its convolution."""
    free = {0: "count", 2: "height", 3: "width"}
    torch.onnx.export(
        nn.Sequential(network).eval(),
        (example,),
        path,
        input_names=["planes"],
        output_names=["logits"],
        dynamic_axes={
            "planes": free,
            "logits": {axis: f"{name}_out" for axis, name in free.items()},
        },
        opset_version=17,
        dynamo=False,
    )


def resume(network: nn.Module, path: Path, example: Tensor) -> None:
    """Take the weights of an export, so that training can go on from what ships.

    The normalisations, which were folded away, are set to change nothing in planes like these.
    """
    graph = onnx.load(path).graph
    arrays = {
        each.name: torch.tensor(onnx.numpy_helper.to_array(each)) for each in graph.initializer
    }
    saved = (
        [arrays[name] for name in node.input[1:]] for node in graph.node if node.op_type == "Conv"
    )
    bias = lengths = torch.zeros(0)

    def load(layer: nn.Module, given: tuple[Tensor]) -> None:
        nonlocal bias, lengths
        if isinstance(layer, nn.Conv2d):
            weight, bias = (each.to(example.device) for each in next(saved))
            lengths = lengths_of(weight) if layer.bias is None else weight.new_ones(1)
            layer.weight.copy_(weight / lengths)
            if layer.bias is not None:
                layer.bias.copy_(bias)
        elif isinstance(layer, nn.BatchNorm2d):
            variance, mean = torch.var_mean(given[0], (0, 2, 3))
            layer.weight.copy_((variance + layer.eps).sqrt() * lengths.flatten())
            layer.bias.copy_(mean * lengths.flatten() + bias)
            layer.running_mean.copy_(mean)
            layer.running_var.copy_(variance)

    hooks = [each.register_forward_pre_hook(load) for each in network.modules()]
    with torch.no_grad():
        network.eval()(example)
    for hook in hooks:
        hook.remove()
    network.train()
