"""Fit the segmenter to painted pictures."""

import argparse
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from training.export import export, resume
from training.pen.muon import Muon
from training.pen.network import Segmenter

_PIXELS_IN_A_BATCH = 32 * 96 * 96
_SHARE_WEIGHTS = torch.tensor([1.0, 2.0, 1.5, 0.7])[:, None, None]  # marks are few, and matter most


def batch_of(data: dict[str, Tensor], rng: np.random.Generator) -> tuple[Tensor, Tensor, Tensor]:
    """Prepared pictures, their shares, and their tips, flipped and tinted at random."""
    count, side = data["pictures"].shape[:2]
    chosen = torch.from_numpy(rng.integers(count, size=_PIXELS_IN_A_BATCH // side**2))
    pictures, shares, tips = (data[name][chosen] for name in ("pictures", "shares", "tips"))
    for axis in np.flatnonzero(rng.random(2) < 0.5).tolist():
        pictures, shares = pictures.flip(2 - axis), shares.flip(2 - axis)
        tips[:, axis] = side - 1 - tips[:, axis]
    if rng.random() < 0.5:
        pictures, shares, tips = pictures.transpose(1, 2), shares.transpose(1, 2), tips.flip(1)
    # As inktrace.page prepares them, but for the changes of contrast, tint and level.
    logs = pictures.permute(0, 3, 1, 2).contiguous().float().add_(16).log_()
    now, change = logs.split(3, dim=1)
    each = len(now), 1, 1, 1
    contrast = 2 * torch.exp(0.2 * torch.randn(each))
    level = 0.3 * torch.randn(each) + 0.06 * torch.randn(len(now), 3, 1, 1)
    change.sub_(now).mul_(-2 * contrast * (torch.rand(each) > 0.08))
    now.sub_(now.mean((1, 2, 3), keepdim=True)).mul_(contrast).add_(level)
    return logs, shares.permute(0, 3, 1, 2).contiguous().float() / 255, tips


def losses(logits: Tensor, shares: Tensor, tips: Tensor) -> Tensor:
    """Of the shares, and of the tip."""
    shares = torch.cat((1 - shares.sum(1, keepdim=True).clamp(max=1), shares), 1)
    of_shares = -(logits[:, :4].log_softmax(1) * shares * _SHARE_WEIGHTS).sum(1).mean()
    # The tip is shared among the four nearest cells, so that their centroid is its exact place.
    cells = torch.arange(logits.shape[-1]) * 2 + 0.5
    x, y = ((1 - (cells - tips[:, axis, None]).abs() / 2).clamp(min=0) for axis in (0, 1))
    tip = y[:, :, None] * x[:, None]
    of_tip = functional.binary_cross_entropy_with_logits(logits[:, 4], tip, reduction="sum")
    return torch.stack((of_shares, of_tip / len(tips)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("samples", nargs="+", type=Path, help="from training.pen.samples")
    parser.add_argument("-o", "--output", type=Path, required=True, help="the .onnx file")
    parser.add_argument("--steps", type=int, default=20_000)
    parser.add_argument("--rate", type=float, default=1e-2)
    parser.add_argument("--start", type=Path, help="an .onnx file to go on from")
    options = parser.parse_args()
    torch.manual_seed(0)
    rng = np.random.default_rng(options.steps)
    files = [{k: torch.from_numpy(v) for k, v in np.load(each).items()} for each in options.samples]
    sizes = np.array([each["pictures"].numel() for each in files])
    network = Segmenter().to(memory_format=torch.channels_last)
    if options.start:
        resume(network, options.start, torch.cat([batch_of(files[0], rng)[0] for _ in range(16)]))
    filters = [e.weight for e in network.modules() if isinstance(e, nn.Conv2d) and e.bias is None]
    others = [each for each in network.parameters() if not any(each is f for f in filters)]
    optimisers = (
        Muon(filters, options.rate),
        torch.optim.AdamW(others, options.rate / 6, fused=True),
    )
    schedules = [
        torch.optim.lr_scheduler.LambdaLR(each, lambda at: min(at / 200, 1 - at / options.steps))
        for each in optimisers
    ]
    recent = torch.zeros(2)
    for step in range(1, options.steps + 1):
        pictures, shares, tips = batch_of(files[rng.choice(len(files), p=sizes / sizes.sum())], rng)
        with torch.autocast("cpu", torch.bfloat16):
            logits = network(pictures.to(torch.bfloat16, memory_format=torch.channels_last))
        loss = losses(logits.float().contiguous(), shares, tips)
        network.zero_grad()
        (loss @ torch.tensor([4.0, 1.0])).backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 4.0)
        for each in *optimisers, *schedules:
            each.step()
        recent += loss.detach()
        if step % 500 == 0 or step == options.steps:
            print(step, (recent / 500).numpy().round(3), flush=True)
            recent.zero_()
            export(network, pictures[:1], options.output)
            network.train()


if __name__ == "__main__":
    main()
