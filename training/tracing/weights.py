"""Fit the weights of the search to the errors of whole paths, and then calibrate `certainty`.

It renders its own videos, and prints the values that go into inktrace/tracing.
"""

import argparse
from collections.abc import Sequence
from dataclasses import astuple, dataclass
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import expit

from inktrace.evaluation import Labels, Pair, count_errors, pair_strokes
from inktrace.ink import Character, project
from inktrace.page import FreshWriting
from inktrace.tracing import (
    History,
    Nodes,
    PenOdds,
    Traced,
    Weights,
    find_path,
    set_costs,
    signs_of,
    strokes_of,
    trace,
)
from training.tracing.desks import desks
from training.tracing.films import films

_SPREAD, _RATE = 0.3, 0.25  # of a change in the logs of the weights, and the share that is taken


@dataclass(frozen=True)
class Case:
    """All that is known of a video before the search."""

    labels: Labels
    odds: PenOdds
    nodes: Nodes
    history: History
    poses: Sequence[NDArray]

    def judged(self, weights: Weights) -> tuple[list[Traced], list[Pair], int]:
        """The strokes under these weights, those that match a true one, and the errors."""
        costs, true = (
            set_costs(self.odds, self.nodes, self.history, weights),
            self.labels.characters,
        )
        strokes = strokes_of(
            find_path(self.nodes, costs), self.nodes.points, costs, self.odds, self.history
        )
        ends, traced = np.array([each.strokes[-1][-1, 2] for each in true]), []
        for each in strokes:  # labels are as they lay when their character was finished
            end = ends[min(np.searchsorted(ends, each.stroke[:, 2].mean() - 0.15), len(ends) - 1)]
            pose = self.poses[np.abs(self.odds.times - end).argmin()]
            traced.append(Character((np.c_[project(pose, each.stroke[:, :2]), each.stroke[:, 2]],)))
        pairs = pair_strokes(true, traced, moving=self.labels.moving, running=self.labels.running)
        return strokes, pairs, count_errors(pairs, true, traced).total


def case_of(writing: FreshWriting, labels: Labels) -> Case | None:
    """None if there is nothing to trace."""
    if not ((found := trace(writing)) and found.odds):
        return None
    poses = [each.pose for each in found.writing.frames]
    return Case(labels, found.odds, found.nodes, found.history, poses)


def fit_weights(cases: Sequence[Case], rounds: int) -> Weights:
    """By simultaneous perturbation (Spall, 1992): each case tries its own change, both ways.

    It goes on from the shipped weights.
    """
    rng, way = np.random.default_rng(0), [np.log(astuple(Weights()))]
    for _ in range(rounds):
        changes = rng.choice((-_SPREAD, _SPREAD), (len(cases), len(way[0])))
        errors = np.array([
            [case.judged(Weights(*np.exp(way[-1] + each)))[2] for each in (change, -change)]
            for case, change in zip(cases, changes, strict=True)
        ])  # fmt: skip
        gains = (errors @ (-1, 1)).clip(-3, 3)
        way.append(way[-1] + _RATE * gains @ changes / (np.linalg.norm(gains) + 1))
        print("errors:", errors.sum() / 2, flush=True)
    return Weights(*np.exp(np.mean(way[2 * rounds // 3 :], axis=0)).round(2).tolist())


def calibrate(cases: Sequence[Case], weights: Weights) -> NDArray:
    """Logistic regression of whether a traced stroke is right. Prints how true its chances are."""
    rows, answers = [], []
    for case in cases:
        strokes, pairs, _ = case.judged(weights)
        costs = set_costs(case.odds, case.nodes, case.history, weights)
        matched = {each.traced for each in pairs if not each.error}
        rows += [
            signs_of(each.nodes, each.frames, costs, case.odds, case.history) for each in strokes
        ]
        answers += [number in matched for number in range(len(strokes))]
    signs, truth = np.array(rows), np.array(answers)

    def loss(factors: NDArray) -> float:
        return np.logaddexp(0, signs @ factors * (1 - 2 * truth)).sum() + factors[1:] @ factors[1:]

    factors = minimize(loss, np.zeros(signs.shape[1])).x
    chances = expit(signs @ factors)
    for band in np.unique(bands := np.digitize(chances, (0.2, 0.5, 0.8, 0.95))):
        own = bands == band
        said, right = chances[own].mean(), truth[own].mean()
        print(f"{own.sum():5} strokes of certainty {said:.2f}: {right:.0%} right")
    return factors.round(2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--films", type=int, default=220, help="how many to render")
    parser.add_argument("--desks", type=int, default=160, help="how many to simulate")
    parser.add_argument("--rounds", type=int, default=80, help="0 keeps the shipped weights")
    options = parser.parse_args()
    videos = chain(
        islice(films(np.random.default_rng(0)), options.films),
        islice(desks(np.random.default_rng(1)), options.desks),
    )
    cases = [case for each in videos if (case := case_of(*each))]
    print(weights := fit_weights(cases, options.rounds) if options.rounds else Weights())
    print("calibration:", calibrate(cases, weights).tolist())


if __name__ == "__main__":
    main()
