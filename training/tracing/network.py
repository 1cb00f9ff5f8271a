"""Two U-Nets. That of the pen has convolutions in time between its layers."""

import torch
from torch import Tensor, nn

OUTPUTS = ("passes", "rests", "lands", "lifts", "written", "tip")


def layer(given: int, made: int, size: int = 3, stride: int = 1) -> nn.Sequential:
    """A normalised convolution."""
    convolution = nn.Conv2d(given, made, size, stride, (size - 1) // 2, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(made))


class _Block(nn.Module):
    """Looks at the frames that are `apart` before and after, and then at the neighbouring cells."""

    def __init__(self, width: int, apart: int) -> None:
        super().__init__()
        in_time = nn.Conv2d(width, width, (3, 1), 1, (apart, 0), (apart, 1), bias=False)
        self.in_time = nn.Sequential(in_time, nn.BatchNorm2d(width), nn.ReLU(inplace=True))
        self.in_space = layer(width, width)
        nn.init.constant_(self.in_space[1].weight, 0.5)

    def forward(self, maps: Tensor, clips: int) -> Tensor:
        _, channels, height, width = maps.shape
        # With channels last in memory, neither change of shape copies anything.
        rows = maps.permute(0, 2, 3, 1).reshape(clips, -1, height * width, channels)
        rows = self.in_time(rows.permute(0, 3, 1, 2)).permute(0, 2, 3, 1)
        mixed = rows.reshape(-1, height, width, channels).permute(0, 3, 1, 2)
        return (maps + self.in_space(mixed)).relu_()


class PenNetwork(nn.Module):
    """From the planes of some `clips`, end to end, to the log odds of `OUTPUTS` at half size."""

    def __init__(self) -> None:
        super().__init__()
        self.down = nn.ModuleList((layer(6, 16, 4, 2), layer(16, 32, 4, 2), layer(32, 96, 3, 2)))
        self.early, self.late = _Block(32, 1), _Block(32, 1)
        self.deep = nn.ModuleList(_Block(96, apart) for apart in (1, 2, 4, 1))
        self.up = nn.ModuleList((layer(96, 32, 1), layer(32, 16, 1)))
        self.fine = layer(16, 16)
        self.head = nn.Conv2d(16, len(OUTPUTS), 1)
        self.head.bias = nn.Parameter(torch.tensor([-3.5, -4.5, -5.5, -5.5, 0, -5.5]))

    def forward(self, planes: Tensor, *, clips: int = 1) -> Tensor:
        half = self.down[0](planes).relu_()
        quarter = self.early(self.down[1](half).relu_(), clips)
        eighth = self.down[2](quarter).relu_()
        for block in self.deep:
            eighth = block(eighth, clips)
        quarter = self.late((quarter + doubled(self.up[0](eighth))).relu_(), clips)
        half = (half + doubled(self.up[1](quarter))).relu_()
        return self.head(self.fine(half).relu_())


class LineNetwork(nn.Module):
    """From the planes of a finished page to the log odds of a centre line, at twice the size."""

    def __init__(self) -> None:
        super().__init__()
        self.down = nn.ModuleList(
            nn.Sequential(
                layer(*shape),
                nn.ReLU(inplace=True),
                layer(shape[1], shape[1]),
                nn.ReLU(inplace=True),
            )
            for shape in ((3, 32, 4, 2), (32, 48, 3, 2), (48, 96, 3, 2))
        )
        self.deep = nn.ModuleList(layer(96, 96) for _ in range(2))
        self.narrow = nn.ModuleList((layer(96, 48, 1), layer(48, 32, 1)))
        self.up = nn.ModuleList((layer(48, 48), layer(32, 32)))
        self.fine = layer(32, 48)
        self.head = nn.Conv2d(48, 16, 1)
        nn.init.constant_(self.head.bias, -2.5)

    def forward(self, planes: Tensor) -> Tensor:
        levels = [planes]
        for step in self.down:
            levels.append(step(levels[-1]))
        maps = levels.pop()
        maps = (maps + self.deep[1](self.deep[0](maps).relu_())).relu_()
        for narrow, step in zip(self.narrow, self.up, strict=True):
            maps = step((levels.pop() + doubled(narrow(maps))).relu_()).relu_()
        return nn.functional.pixel_shuffle(self.head(self.fine(maps).relu_()), 4)


def doubled(maps: Tensor) -> Tensor:
    """Each cell as four."""
    return nn.functional.interpolate(maps, scale_factor=2.0)
