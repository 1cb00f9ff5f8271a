"""The network's arithmetic, and the lessons that it is fitted to."""

import numpy as np

from inktrace.recognition._batch import Batch
from inktrace.recognition._coarse import first_stage
from inktrace.recognition._families import FAMILIES
from inktrace.recognition._features import direction_maps
from inktrace.recognition._network import Matrix, load_network, patches
from inktrace.recognition._templates import standard_forms
from training.recognition.junk import junk

WRITTEN = Batch.of([standard_forms(char)[0].strokes for char in "桜語あ永学校"]).resampled(0.04)


def maps_of(ink):
    points = ink.points.astype(np.complex64).view(np.float32).reshape(-1, 2)
    return direction_maps(points, ink.first_point, ink.first_stroke)


def test_patches_are_the_windows_of_the_maps():
    maps = np.arange(2 * 6 * 6 * 3, dtype=np.float32).reshape(2, 6, 6, 3)
    windows = patches(maps, 4, 2)
    assert windows.shape == (2, 2, 2, 48)
    assert np.array_equal(windows[1, 1, 0], maps[1, 2:6, 0:4].ravel())


def test_a_matrix_of_bytes_multiplies_nearly_as_floats_do():
    rows, vectors = np.random.default_rng(0).standard_normal((2, 5, 99), np.float32)
    assert np.allclose(Matrix.of(rows).dot(vectors), vectors @ rows.T, atol=0.2)


def test_a_batch_gets_the_vectors_that_its_characters_get_alone():
    network, maps = load_network(), maps_of(WRITTEN)
    alone = [network.embed(each[None])[0] for each in maps]
    assert np.allclose(network.embed(maps), alone, atol=1e-4)


def test_junk_is_told_from_characters():
    network, pieces = load_network(), junk(WRITTEN, np.random.default_rng(0), 40)
    assert network.junk_odds(network.embed(maps_of(WRITTEN))).max() < 0
    assert np.mean(network.junk_odds(network.embed(maps_of(pieces))) > 0) > 0.7


def test_a_family_shares_one_prototype():
    prototype = first_stage("all").prototype
    for first, *others in FAMILIES:
        assert all(np.array_equal(prototype(first), prototype(char)) for char in others)


def test_a_saved_model_loads(tmp_path):
    load_network().save(tmp_path / "model.npz")
    loaded, maps = load_network(tmp_path / "model.npz"), maps_of(WRITTEN)
    assert np.array_equal(loaded.embed(maps), load_network().embed(maps))
    assert loaded.fingerprint == load_network().fingerprint


def test_the_shortlist_keeps_to_the_templates_allowed():
    first, strokes = first_stage("ja"), standard_forms("桜")[0].strokes
    counts = first.templates.stroke_counts
    assert first.templates.chars[first.shortlist(strokes, 3)[0]] == "桜"
    assert counts[first.shortlist(strokes, 3, counts == 4)].tolist() == [4, 4, 4]
    assert len(first.shortlist(strokes, 3, counts == 99)) == 0
