"""Fit the judge of whether a row is text, to readings of imitated ink. Seeded.

OMP_NUM_THREADS=1 python -m training.judge FONTS
"""

import argparse
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from numpy.random import Generator
from torch.nn import functional

from inktrace.ink import Stroke, bounds, turn_upright
from inktrace.picture import Floats, Photo
from inktrace.recognition import Recognizer, family_of
from inktrace.text import JUDGE, RunningText, Transcriber
from training.recognition.fonts import Fonts
from training.specimens import EM, Specimens

SPECIMENS, LONE, LETTERS = 9000, 7000, 2000
"""Of any length; filmed and about one character long, which show the least; and lone letters."""
FILMED, TURNED = 0.45, 0.1
"""The shares that have a photo, and whose viewpoint is sought as well, which is slow."""
COMPANY = 0.05, 0.3
"""The chance of following known text: for other ink, and for text."""
STRAY, ENDING = 0.12, 0.12
"""The chances that text has other ink beside it, and that it only ends the known text."""
WIDTH, MEMBERS, STEPS, DECAY, NOISE = 16, 4, 600, 3e-4, 0.25
BENEFIT = 2.0
"""The log of how much worse it is to lose text that both witnesses agree on than to invent some."""


class Row(NamedTuple):
    clues: Floats
    is_text: bool


class Recorder:
    """Reads with a judge that passes everything, and keeps what it was shown."""

    def __init__(self) -> None:
        self._shown: list[Floats] = []
        self._reader = Transcriber(Recognizer(), "all", 1, judge=self._passes)

    def _passes(self, clues: Floats) -> float:
        self._shown.append(clues)
        return np.inf

    def read(
        self, ink: Sequence[Stroke], photo: Photo | None, before: Sequence = (), turns: bool = False
    ) -> tuple[str, list[Floats]]:
        """The text, and the clues of its rows. If it `turns`, from the best viewpoint."""
        if photo and turns:
            draft = RunningText(self._reader).read(ink, True, photo)
            ink, photo = (
                draft.strokes,
                photo.seen(turn_upright(draft.slant.matrix.T, draft.rotation)),
            )
        self._shown = []
        pieces = (
            (self._reader.seeing(photo) if photo else self._reader).transcribe(ink, before).pieces
        )
        return "".join(each.char for each in pieces), self._shown


def rows(fonts: Fonts, rng: Generator, count: int, lone: bool) -> Iterator[Row]:
    """Text that was mostly misread is left out, as nothing is lost by refusing it."""
    specimens, recorder = Specimens(rng, fonts), Recorder()
    for number in range(count):
        is_text, medium = rng.random() < 0.45, rng.random() * (FILMED if lone else 1)
        most = 1 if lone else 2 if medium < TURNED else int(rng.choice((2, 4, 7)))
        has_company = medium > TURNED and rng.random() < COMPANY[is_text]
        text, ink = specimens.text(most) if is_text else ("", specimens.other(most))
        if is_text and has_company and rng.random() < ENDING:
            text, ink = specimens.ending()
        if has_stray := is_text and len(text) > 1 and rng.random() < STRAY:
            ink += _after(ink, specimens.other(1), rng)
        before: list[tuple[list[Stroke], str]] = []
        if has_company:
            for char in specimens.text(2)[0].replace(" ", "")[:4]:
                own = specimens.written(char)
                before.append((_after(before[-1][0], own, rng) if before else own, char))
            ink = _after(before[-1][0], ink, rng, new_line=rng.random() < 0.3)
        ink, photo = specimens.filmed(ink) if medium < FILMED else (ink, None)
        read, shown = recorder.read(ink, photo, before, medium < TURNED)
        if has_stray:  # it may have a row of its own
            shown = shown[:1]
        if not is_text or 2 * sum(each in read.lower() for each in text.lower()) >= len(text):
            yield from (Row(each, is_text) for each in shown)
        if number % 500 == 0:
            print(f"specimen {number} of {count}", file=sys.stderr)


def letters(fonts: Fonts, rng: Generator, count: int) -> Iterator[Row]:
    """Every script has look-alikes of these, which would otherwise outnumber them."""
    specimens, recorder = Specimens(rng, fonts), Recorder()
    for _ in range(count):
        char, ink = specimens.letter()
        read, shown = recorder.read(*specimens.filmed(ink))
        yield from (Row(each, True) for each in shown if read and read in family_of(char))


def _after(
    first: Sequence[Stroke], ink: Sequence[Stroke], rng: Generator, new_line: bool = False
) -> list[Stroke]:
    (low, high), (own_low, own_high) = bounds(first), bounds(ink)
    level = (low[1] + high[1] - own_low[1] - own_high[1]) / 2
    level += 0.3 * EM * (max(own_high - own_low) < 0.4 * EM)  # a stop lies low
    shift = high[0] - own_low[0] + EM * rng.uniform(0.1, 0.3), level
    return [each + np.array((-EM, level + 1.6 * EM) if new_line else shift) for each in ink]


def fit(found: Sequence[Row]) -> dict[str, Floats]:
    """The mean of a few networks, as `text_odds` takes it. Noise on the clues keeps them smooth."""
    table, counts = np.vstack([e.clues for e in found]), [len(e.clues) for e in found]
    mean, spread = table.mean(axis=0), table.std(axis=0)
    clues, sizes = torch.tensor((table - mean) / spread).float(), torch.tensor(counts)
    owners = torch.arange(len(found)).repeat_interleave(sizes)
    truth = torch.tensor([each.is_text for each in found]).float()[:, None].expand(-1, MEMBERS)
    seen = torch.tensor([float(each.clues[:, 0].mean()) for each in found])[:, None]
    stakes = torch.exp(BENEFIT * seen * truth)
    hidden = torch.nn.Linear(len(mean), MEMBERS * WIDTH)
    vote = (0.2 * torch.randn(MEMBERS, WIDTH)).requires_grad_()
    prior = torch.zeros(MEMBERS, requires_grad=True)
    optimiser = torch.optim.Adam([*hidden.parameters(), vote, prior], 0.02)
    schedule = torch.optim.lr_scheduler.LinearLR(optimiser, 1, 0.02, STEPS)
    for _ in range(STEPS):
        noise = NOISE * torch.randn(len(found), len(mean))[owners]
        votes = (hidden(clues + noise).relu().view(-1, MEMBERS, WIDTH) * vote).sum(2)
        odds = torch.zeros(truth.shape).index_add(0, owners, votes) / sizes[:, None].sqrt() + prior
        loss = functional.binary_cross_entropy_with_logits(odds, truth, stakes / stakes.mean())
        optimiser.zero_grad()
        (loss + DECAY * (hidden.weight.square().sum() + vote.square().sum()) / MEMBERS).backward()
        optimiser.step()
        schedule.step()
    weights = hidden.weight.detach().numpy() / spread
    return {
        "hidden": weights.T,
        "bias": hidden.bias.detach().numpy() - weights @ mean,
        "vote": vote.detach().numpy().ravel() / MEMBERS,
        "prior": prior.detach().numpy().mean(),
    }


def main() -> None:
    """Write the judge, by default into the package's data folder."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fonts", type=Path, help="a folder that holds those of fonts.py")
    parser.add_argument("--output", type=Path, default=JUDGE)
    arguments = parser.parse_args()
    torch.manual_seed(0)
    fonts, seeded = Fonts(arguments.fonts), np.random.default_rng
    found = [*rows(fonts, seeded(0), SPECIMENS, False), *rows(fonts, seeded(1), LONE, True)]
    found += letters(fonts, seeded(2), LETTERS)
    np.savez(arguments.output, allow_pickle=False, **fit(found))


if __name__ == "__main__":
    main()
