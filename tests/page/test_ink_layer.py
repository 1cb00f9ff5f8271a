"""What was added to a page, and when, from views that are drawn here."""

import numpy as np
import pytest

from inktrace.page import CELL
from inktrace.page._ink_layer import InkLayer
from inktrace.page._occlusion import Visibility

CELLS = 50
ALL = np.ones((CELLS, CELLS), bool)


class Sheet:
    def __init__(self):
        self.layer, self.seconds = InkLayer((CELLS, CELLS), 30, -1), 0.0
        self.darkness = np.zeros((CELLS * CELL,) * 2, np.uint8)

    def show(self, views, covered=np.s_[:0]):
        clear = ALL.copy()
        clear[covered] = False
        for _ in range(views):
            seen = Visibility(ALL, clear, clear, clear, ~clear)
            self.layer.add(self.darkness.copy(), np.s_[0:CELLS, 0:CELLS], seen, self.seconds)
            self.seconds += 0.2

    def rows(self):
        fresh = self.layer.fresh(self.layer.inked_cells)
        return set() if fresh is None else set(np.nonzero(fresh.ink > 50)[0] + fresh.corner[1])


def test_only_what_is_added_is_fresh_and_it_is_timed_between_two_views():
    sheet = Sheet()
    sheet.darkness[:, 60] = sheet.darkness[20] = 80  # ruling
    sheet.show(5)
    sheet.show(3, covered=np.s_[10:20])
    sheet.darkness[50, 30:90] = 200
    sheet.show(2, covered=np.s_[10:20])
    sheet.show(4)
    assert sheet.rows() == {50}
    fresh = sheet.layer.fresh(sheet.layer.inked_cells)
    at = fresh.pixels_at(np.array([(40, 50)]))
    times = fresh.start + np.append(fresh.bare_at[at], fresh.marked_at[at])
    assert times == pytest.approx((0.8, 2.0), abs=0.01)


def test_a_nib_that_goes_by_leaves_nothing():
    sheet = Sheet()
    sheet.show(2)
    for row in range(20, 180, 10):
        sheet.darkness[:] = 0
        sheet.darkness[row, 30:50] = 230
        sheet.show(1)
    sheet.darkness[:] = 0
    sheet.show(2)
    assert sheet.rows() == set()


def test_marks_that_the_hand_covered_from_the_first_are_not_called_new():
    sheet = Sheet()
    sheet.darkness[50, 30:90] = 200
    sheet.show(3, covered=np.s_[10:20])
    sheet.show(5)
    assert sheet.rows() == set()


def test_a_new_line_runs_on_where_the_hand_was_from_the_first():
    sheet = Sheet()
    sheet.show(3, covered=np.s_[20:])
    sheet.darkness[30:180, 50] = sheet.darkness[150:195, 150] = 200
    sheet.show(5)
    assert sheet.rows() == set(range(30, 180))


def test_ink_on_a_model_that_the_hand_covered_from_the_first_is_new():
    sheet = Sheet()
    sheet.darkness[47:54, 30:90] = 110
    sheet.show(3, covered=np.s_[10:20])
    sheet.show(3)
    sheet.darkness[50, 30:90] = 170
    sheet.show(5)
    assert sheet.rows() == {50}
    fresh = sheet.layer.fresh(sheet.layer.inked_cells)
    assert fresh.blank[fresh.pixels_at(np.array([(60, 47), (60, 53)]))].tolist() == [110, 110]


def test_a_dark_line_beside_a_model_is_not_taken_for_its_flank():
    sheet = Sheet()
    sheet.darkness[49:52, 30:90], sheet.darkness[53, 30:90] = 70, 220
    sheet.show(3, covered=np.s_[10:20])
    sheet.show(3)
    sheet.darkness[50, 30:90] = 200
    sheet.show(5)
    assert 53 in sheet.rows()


def test_a_mark_that_leads_to_the_hand_is_not_loose():
    sheet = Sheet()
    sheet.show(2)
    sheet.darkness[30, 30:90] = sheet.darkness[60:, 150] = 200
    sheet.show(4, covered=np.s_[40:])
    hand = ~ALL
    hand[40:] = True
    loose = sheet.layer.loose(sheet.layer.inked_cells, hand)
    assert set(np.nonzero(loose)[0]) == {30 // CELL}


def test_reported_ink_that_is_erased_can_be_written_again():
    sheet = Sheet()
    sheet.show(2)
    sheet.darkness[50, 30:90] = 200
    sheet.show(5)
    sheet.layer.retire(sheet.darkness > 0)
    assert sheet.rows() == set()
    sheet.darkness[:] = 0
    sheet.show(8)
    assert sheet.layer.was_bare(np.array([(40, 50)]), since=1.4).all()
    sheet.darkness[50, 30:90] = 200
    sheet.show(4)
    assert sheet.rows() == {50}
