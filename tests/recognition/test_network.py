"""The network's arithmetic, and its training."""

import numpy as np
import pytest

from inktrace.recognition._coarse import first_stage
from inktrace.recognition._network import Matrix, load_network, patches, unit
from inktrace.recognition._templates import standard_forms
from training.recognition import train


def test_patches_are_the_windows_of_the_maps():
    maps = np.arange(2 * 6 * 6 * 3, dtype=np.float32).reshape(2, 6, 6, 3)
    windows = patches(maps, 4, 2)
    assert windows.shape == (2, 2, 2, 48)
    assert np.array_equal(windows[1, 1, 0], maps[1, 2:6, 0:4].ravel())


def test_a_matrix_of_bytes_multiplies_nearly_as_floats_do():
    rows, vectors = np.random.default_rng(0).standard_normal((2, 5, 99), np.float32)
    assert np.allclose(Matrix.of(rows).dot(vectors), vectors @ rows.T, atol=0.2)


@pytest.mark.parametrize(("window", "stride"), [(3, 1), (2, 2), (4, 1)])
def test_the_gradient_matches_a_finite_difference(window, stride):
    rng = np.random.default_rng(0)
    learner = train._Learner(rng, window, stride, 2, 3)
    maps, nudge = rng.normal(size=(2, 5, 4, 4, 2))
    shape = learner.forward(maps.copy()).shape
    aim = rng.normal(size=(5, np.prod(shape[1:])))

    def vectors(maps):
        return learner.forward(maps.copy()).reshape(aim.shape)

    slope = np.sum((unit(vectors(maps + 1e-7 * nudge)) - unit(vectors(maps))) * aim) / 1e-7
    outer = train._through_unit(aim, vectors(maps)).reshape(shape)
    gradient = learner.backward(outer, 0.0, first=False)
    assert np.sum(gradient * nudge) == pytest.approx(slope, rel=1e-3)


def test_training_is_seeded_and_its_model_loads(tmp_path):
    first, again = (train.train(2, ((14, 1, 8), (1, 1, 16))) for _ in range(2))
    assert np.array_equal(first.layers[0].weights.values, again.layers[0].weights.values)
    first.save(tmp_path / "model.npz")
    loaded = load_network(tmp_path / "model.npz")
    assert np.array_equal(loaded.prototypes.values, first.prototypes.values)
    assert loaded.fingerprint == first.fingerprint != load_network().fingerprint


def test_the_shortlist_keeps_to_the_templates_allowed():
    first, strokes = first_stage("ja"), standard_forms("桜")[0].strokes
    counts = first.templates.stroke_counts
    assert first.templates.chars[first.shortlist(strokes, 3)[0]] == "桜"
    assert counts[first.shortlist(strokes, 3, counts == 4)].tolist() == [4, 4, 4]
    assert len(first.shortlist(strokes, 3, counts == 99)) == 0
