from dataclasses import replace

from inktrace.ink._types import text_of
from inktrace.ink.formats._json import character_to_json
from inktrace.live._transcript import Transcript
from inktrace.recognition._templates import standard_forms


def text(transcript):
    return text_of(entry.character for entry in transcript.entries)


def test_a_choice_made_in_time_is_what_gets_settled(written):
    transcript = Transcript()
    transcript.glimpse([written("十千")], 2)
    transcript.choose(1)
    transcript.glimpse([written("十千")], 3)
    assert text(transcript) == "千"
    assert transcript.settle(written("十ナ"), 7).character.char == "千"
    assert transcript.settle(written("十千", 1), 17).character.char == "十"
    assert transcript.corrections == 0


def test_a_character_deleted_in_time_is_never_settled(written):
    transcript = Transcript()
    transcript.settle(written("一"), 5)
    transcript.glimpse([written("十", 1, row=1, starts_line=True)], 12)
    transcript.delete()
    transcript.glimpse([written("十", 1, row=1)], 13)
    assert text(transcript) == "一"
    assert transcript.settle(written("十", 1, row=1, starts_line=True), 17) is None
    transcript.settle(written("大", 2, row=1), 27)
    assert (text(transcript), transcript.corrections) == ("一\n大", 0)


def test_a_further_stroke_undoes_the_choice(written):
    transcript, whole = Transcript(), written("田")
    transcript.glimpse([replace(written("田曰"), strokes=whole.strokes[:2])], 0.9)
    transcript.choose(1)
    assert transcript.settle(whole, 9).character.char == "田"


def test_a_choice_outlasts_the_settling_of_the_character_before(written):
    transcript = Transcript()
    transcript.glimpse([written("十千", 1)], 12)
    transcript.choose(1)
    transcript.settle(written("十千"), 13)
    transcript.settle(written("十千", 1), 18)
    assert text(transcript) == "十千"


def test_settled_characters_can_be_selected_changed_and_deleted(written):
    transcript = Transcript()
    for number, chars in enumerate(["一ー", "二ニ", "三"]):
        transcript.settle(
            written(chars, number, row=min(number, 1), starts_line=number == 1), 10 * number + 5
        )
    transcript.move(-1)
    transcript.choose(1)
    assert text(transcript) == "一\nニ三"
    assert character_to_json(transcript.settled[1].character)["at"] == 15
    transcript.delete()
    assert (text(transcript), transcript.selected, transcript.corrections) == ("一\n三", 1, 2)


def test_the_selection_stays_put_until_it_is_back_at_the_end(written):
    transcript = Transcript()
    for number in range(4):
        transcript.settle(written("十", number), 0)
        if number == 1:
            transcript.move(-5)
    assert transcript.selected == 0
    transcript.move(9)
    transcript.glimpse([written("十", 4)], 41)
    assert transcript.selected == 4


def test_keys_with_nothing_to_act_on_do_nothing(written):
    transcript = Transcript()
    transcript.delete(), transcript.choose(0), transcript.move(-1), transcript.move(1)
    transcript.settle(written("十"), 5)
    transcript.choose(8), transcript.choose(0)
    assert (text(transcript), transcript.corrections) == ("十", 0)


def test_a_character_in_progress_is_checked_once_the_pen_has_rested(written):
    across, down = standard_forms("十")[0].strokes
    backwards = written("十", strokes=[across[::-1], down])
    transcript = Transcript("ja")
    transcript.glimpse([backwards], 1)
    assert transcript.unsettled[0].verdict is None
    transcript.glimpse([backwards], 3)
    assert [fault.kind for fault in transcript.unsettled[0].verdict.faults] == ["direction"]
    record = character_to_json(transcript.settle(backwards, 7).character)
    assert (record["at"], record["faults"]) == (7, [{"kind": "direction", "stroke": 1}])


def test_punctuation_takes_no_turn_whether_typed_or_written(written):
    transcript = Transcript("all", "十，大。")
    for place, guesses in enumerate(["千", "太", "、", "千"]):
        transcript.settle(written(guesses, place), 10 * place + 7)
    assert text(transcript) == "十大、十"


def test_the_expected_text_repeats_and_deleting_gives_another_try(written):
    transcript = Transcript("ja", "十 大")
    transcript.settle(written("十"), 5)
    assert transcript.settle(written("口", 1), 15).verdict.faults
    transcript.delete()
    assert not transcript.settle(written("大", 2), 25).verdict.faults
    assert not transcript.settle(written("十", 3), 35).verdict.faults
    assert text(transcript) == "十大十"


def test_context_may_revise_what_is_not_settled_but_not_a_choice(written):
    transcript = Transcript()
    transcript.glimpse([written("力カ"), written("メ人", 1)], 12)
    transcript.choose(1)
    transcript.glimpse([written("カ力"), written("メ人", 1), written("ラ", 2)], 22)
    assert text(transcript) == "カ人ラ"
    transcript.settle(written("カ力"), 23)
    assert (text(transcript), len(transcript.unsettled)) == ("カ人ラ", 2)


def test_deleting_the_first_letter_of_a_word_leaves_its_space(written):
    transcript = Transcript()
    letters = [written(e, n, starts_word=e in "bd") for n, e in enumerate("abcde")]
    for each in letters[:3]:
        transcript.settle(each, 0)
    transcript.glimpse(letters[3:], 45)
    for index in (3, 1):
        transcript.select(index)
        transcript.delete()
    assert text(transcript) == "a c e"
    for each in letters[3:]:
        transcript.settle(each, 50)
    assert text(transcript) == "a c e"


def test_each_edit_is_undone_whatever_was_settled_since(written):
    transcript = Transcript()
    transcript.settle(written("一ー"), 5)
    chosen = transcript.choose(1)
    transcript.glimpse([written("十千", 1, row=1, starts_line=True)], 12)
    deleted = transcript.delete()
    transcript.settle(written("十千", 1, row=1, starts_line=True), 17)
    transcript.glimpse([written("大", 2, row=1)], 22)
    cleared = transcript.clear()
    transcript.settle(written("大", 2, row=1), 27)
    transcript.settle(written("山", 3, row=1), 37)
    texts = [text(transcript)]
    for edits in cleared, deleted, chosen:
        transcript.undo(edits)
        texts.append(text(transcript))
    assert texts == ["山", "ー\n大山", "ー\n十大山", "一\n十大山"]


def test_the_expected_letters_may_come_in_any_order_and_any_number_of_times(written):
    transcript = Transcript("ja", "山火王水")
    for place, char in enumerate("火山山水王火口"):
        transcript.settle(written(char, place), 10 * place + 7)
    assert text(transcript) == "火山山水王火王"
    assert [each.verdict.is_right for each in transcript.settled] == [True] * 6 + [False]


def test_a_character_that_was_only_misread_is_not_called_another(written):
    transcript = Transcript("zh")
    entry = transcript.settle(written("日曰", strokes=standard_forms("曰")[0].strokes), 7)
    assert not entry.verdict.instead
