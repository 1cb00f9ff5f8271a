"""The segmenter: a small U-Net, for pictures whose sides are multiples of 16."""

import torch
from torch import Tensor, nn

_WIDTHS = (16, 32, 48, 80)


def _layer(given: int, made: int, size: int = 3, stride: int = 1, apart: int = 1) -> nn.Sequential:
    convolution = nn.Conv2d(given, made, size, stride, apart * ((size - 1) // 2), apart, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(made), nn.ReLU(inplace=True))


class Segmenter(nn.Module):
    """From a prepared picture and its change to five maps of logits at half its size.

    They are paper, mark, hand and clutter, which share a softmax; then the tip.
    """

    def __init__(self) -> None:
        super().__init__()
        self.down = nn.ModuleList(
            nn.Sequential(_layer(given, made, 4 if given == 6 else 3, 2), _layer(made, made))
            for given, made in zip((6, *_WIDTHS), _WIDTHS, strict=False)
        )
        self.bottom = _layer(_WIDTHS[-1], _WIDTHS[-1])
        # Only from afar can a broad, plain hand be told from paper.
        self.far = nn.ModuleList(_layer(_WIDTHS[-1], _WIDTHS[-1], apart=n) for n in (2, 3, 1))
        for each in self.far:
            nn.init.constant_(each[1].weight, 0.1)
        steps = list(zip(_WIDTHS[:0:-1], _WIDTHS[-2::-1], strict=True))
        self.narrow = nn.ModuleList(nn.Conv2d(given, made, 1) for given, made in steps)
        self.up = nn.ModuleList(_layer(made, made) for _, made in steps)
        self.head = nn.Conv2d(_WIDTHS[0], 5, 1)
        self.head.bias = nn.Parameter(torch.tensor([1.0, -1, 0, 0, -7]))

    def forward(self, picture: Tensor) -> Tensor:
        levels = [picture]
        for step in self.down:
            levels.append(step(levels[-1]))
        features = self.bottom(levels.pop())
        for step in self.far:
            features = features + step(features)
        for narrow, step in zip(self.narrow, self.up, strict=True):
            wider = nn.functional.interpolate(narrow(features), scale_factor=2.0)
            features = step(wider + levels.pop())
        return self.head(features)
