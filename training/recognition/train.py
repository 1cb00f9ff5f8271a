"""Fit the first stage to imitated handwriting. Seeded.

OMP_NUM_THREADS=1 python -m training.recognition.train FONTS DIGITS.jsonl LETTERS.jsonl
"""

import argparse
import math
import sys
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from inktrace.recognition import (
    CHANNELS,
    MODEL,
    SHARPNESS,
    Floats,
    Layer,
    Matrix,
    Network,
    load_network,
    patches,
    unit,
)
from training.muon import Muon
from training.recognition.fonts import Fonts
from training.recognition.lessons import JUNK, JUNK_SHARE, Lessons
from training.recognition.people import read_people
from training.recognition.usage import shares

STEPS = 2400
BATCH = 1024
FAIRNESS = 0.8
"""How far the frequency of a family's lessons is kept out of its cosine: 1 leaves shape alone."""
SHAPE = ((4, 2, 64), (3, 1, 128), (2, 1, 192), (3, 1, 512), (1, 1, 128))
"""The window, stride and output channels of each layer."""
JUNK_WIDTH, JUNK_WEIGHT = 96, 1.5
FILTER_RATE, RATE, PROTOTYPE_RATE = 0.007, 0.002, 0.02
FITTED_PROTOTYPE = 12.0
"""The length of a prototype on resuming. Higher changes it less."""
_JUNK_ODDS = math.log(JUNK_SHARE / (1 - JUNK_SHARE))


class Learner(nn.Module):
    """The network while it is fitted, with a batch normalisation after each layer."""

    def __init__(self, shape: Sequence[tuple[int, int, int]], families: int) -> None:
        super().__init__()
        self.shape = shape
        widths = [CHANNELS, *(outputs for _, _, outputs in shape)]
        self.weights = nn.ParameterList(
            torch.randn(out, window * window * inputs) / (window * inputs**0.5)
            for (window, _, out), inputs in zip(shape, widths, strict=False)
        )
        self.norms = nn.ModuleList(nn.BatchNorm1d(width) for width in widths[1:])
        self.prototypes = nn.Parameter(0.1 * torch.randn(families, widths[-1]))
        self.hidden, self.verdict = nn.Linear(widths[-1], JUNK_WIDTH), nn.Linear(JUNK_WIDTH, 1)

    def forward(self, maps: Tensor) -> tuple[Tensor, Tensor]:
        """Unit vectors, and the log odds of junk."""
        for number, (window, stride, out) in enumerate(self.shape):
            weights = self.weights[number]
            maps = maps.relu() if number else maps
            if window == maps.shape[1]:
                maps = (maps.flatten(1) @ weights.T)[:, None, None]
            else:
                kernel = weights.view(out, window, window, -1).permute(0, 3, 1, 2)
                maps = functional.conv2d(maps.permute(0, 3, 1, 2), kernel, stride=stride)
                maps = maps.permute(0, 2, 3, 1)
            maps = self.norms[number](maps.flatten(0, 2)).view(maps.shape)
        vectors = functional.normalize(maps.flatten(1))
        return vectors, self.verdict(self.hidden(SHARPNESS * vectors).relu())[:, 0]

    @torch.no_grad()
    def resume(self, network: Network, lessons: Lessons) -> None:
        """Undo `finished`. The normalisations are set so that they change nothing at first."""
        maps = lessons.draw(4 * BATCH)[0]
        for layer, weights, norm in zip(network.layers, self.weights, self.norms, strict=True):
            rows, windows = _tensor(layer.weights), patches(maps, layer.window, layer.stride)
            sums = torch.from_numpy(windows) @ rows.T
            spread, mean = torch.std_mean(sums.flatten(0, 2), 0)
            weights.copy_(functional.normalize(rows))
            norm.weight.copy_(spread)
            norm.bias.copy_(mean + torch.from_numpy(layer.bias))
            maps = _array((sums + torch.from_numpy(layer.bias)).relu())
        firsts = np.unique(lessons.label_of, return_index=True)[1]
        self.prototypes.copy_(FITTED_PROTOTYPE * _tensor(network.prototypes)[firsts])
        hidden, verdict = network.junk
        self.hidden.weight.copy_(_tensor(hidden.weights) / SHARPNESS)
        self.hidden.bias.copy_(torch.from_numpy(hidden.bias))
        self.verdict.weight.copy_(_tensor(verdict.weights))
        self.verdict.bias.copy_(torch.from_numpy(verdict.bias) + _JUNK_ODDS)

    def finished(self, label_of: np.ndarray) -> Network:
        """With the normalisations folded into the weights, and junk at even odds."""
        layers = []
        for (window, stride, _), weights, norm in zip(
            self.shape, self.weights, self.norms, strict=True
        ):
            gain = norm.weight / (norm.running_var + norm.eps).sqrt()
            matrix = Matrix.of(_array(weights * gain[:, None]))
            layers.append(
                Layer(window, stride, matrix, _array(norm.bias - gain * norm.running_mean))
            )
        head = (
            Layer(
                1, 1, Matrix.of(SHARPNESS * _array(self.hidden.weight)), _array(self.hidden.bias)
            ),
            Layer(
                1, 1, Matrix.of(_array(self.verdict.weight)), _array(self.verdict.bias - _JUNK_ODDS)
            ),
        )
        prototypes = Matrix.of(unit(_array(self.prototypes))[label_of])
        return Network(tuple(layers), prototypes, head)


def _array(tensor: Tensor) -> Floats:
    return tensor.detach().numpy()


def _tensor(matrix: Matrix) -> Tensor:
    return torch.from_numpy(matrix.values * matrix.scales[:, None])


def _losses(learner: Learner, maps: Tensor, labels: Tensor, head_start: Tensor) -> Tensor:
    """Cross entropies: of a softmax over the cosines to the prototypes, and of junk."""
    vectors, junk_odds = learner(maps)
    real = labels != JUNK
    ink, right = SHARPNESS * vectors[real], labels[real]
    aims = functional.normalize(learner.prototypes)
    # Autograd would take three times as long over this table, so its gradient is written out.
    with torch.no_grad():
        errors, rows = torch.addmm(head_start, ink, aims.T).softmax(1), torch.arange(len(ink))
        loss = -errors[rows, right].clamp(1e-12).log().mean()
        errors[rows, right] -= 1
        pull_on_ink, pull_on_aims = errors @ aims, errors.T @ ink
    slope = ((ink * pull_on_ink).sum() + (aims * pull_on_aims).sum()) / len(ink)
    junk_loss = functional.binary_cross_entropy_with_logits(junk_odds, (~real).float())
    return torch.stack((loss + slope - slope.detach(), junk_loss))


def train(learner: Learner, lessons: Lessons, steps: int, boldness: float) -> None:
    """Muon for the layers, which needs far fewer steps than Adam, and Adam for the rest."""
    small = [*learner.norms.parameters(), *learner.hidden.parameters()]
    optimisers = (
        Muon(learner.weights, FILTER_RATE),
        torch.optim.Adam([*small, *learner.verdict.parameters()], RATE),
        torch.optim.Adam([learner.prototypes], PROTOTYPE_RATE, (0.9, 0.99), fused=True),
    )
    rates = [boldness * each.param_groups[0]["lr"] for each in optimisers]
    head_start = FAIRNESS * torch.from_numpy(lessons.chances).log().float()
    head_start, total = head_start - head_start.median(), torch.zeros(2)
    for step in range(1, steps + 1):
        maps, labels = map(torch.from_numpy, lessons.draw(BATCH))
        losses = _losses(learner, maps, labels, head_start)
        (losses[0] + JUNK_WEIGHT * losses[1]).backward()
        pace = min(step / 30, 1.0, 2 * (1 - step / (steps + 1)))
        for optimiser, rate in zip(optimisers, rates, strict=True):
            optimiser.param_groups[0]["lr"] = pace * rate
            optimiser.step()
            optimiser.zero_grad()
        total += losses.detach() / 100
        if step % 100 == 0:
            print(f"step {step} of {steps}: {total[0]:.3f}, junk {total[1]:.3f}", file=sys.stderr)
            total.zero_()


def main() -> None:
    """Write the model, by default into the package's data folder."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fonts", type=Path, help="a folder that holds those of fonts.py")
    parser.add_argument("people", nargs="*", type=Path, help="labelled ink of digits and letters")
    parser.add_argument("--steps", type=int, default=STEPS)
    parser.add_argument("--rate", type=float, default=1.0, help="times the usual ones")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--start", type=Path, help="a model of the same characters, to go on from")
    parser.add_argument("--output", type=Path, default=MODEL)
    arguments = parser.parse_args()
    torch.manual_seed(arguments.seed)
    torch.set_flush_denormal(True)
    rng = np.random.default_rng(arguments.seed)
    usage = Counter(shares("zh"))
    usage.update(shares("ja"))
    lessons = Lessons(rng, read_people(arguments.people), usage, Fonts(arguments.fonts))
    learner = Learner(SHAPE, len(lessons.chances))
    if arguments.start:
        learner.resume(load_network(arguments.start), lessons)
    train(learner, lessons, arguments.steps, arguments.rate)
    learner.finished(lessons.label_of).save(arguments.output)


if __name__ == "__main__":
    main()
