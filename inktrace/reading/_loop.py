"""The streaming loop: search for writing, read its page while the hold lasts, and search again."""

from dataclasses import dataclass

from inktrace.ink import Character, Snapshot, Stroke
from inktrace.page import FoundWriting, Frame, Page, WritingFinder
from inktrace.reading import _advice
from inktrace.reading._clean_page import clean_page
from inktrace.reading._erasing import Erasing
from inktrace.reading._page_reader import PageReader, Settings
from inktrace.reading._sieve import FrameSieve
from inktrace.text import RunningText

_LOST_FOR = 2.5  # seconds without a hold after which the page counts as gone
_IDLE_FOR = 2.5  # seconds without new ink after which writing is sought elsewhere too
_TRIAL = 10.0  # seconds for which a page without a stroke is in doubt
_RETRY = 0.8  # seconds between its tests


@dataclass
class _Trial:
    """An inset or a clip may pass for new ink, so the finder keeps its frames and looks on."""

    began_at: float
    tested_at: float


class ReadingLoop:
    """Files and cameras alike: a file is a camera that does not wait."""

    def __init__(self, text: RunningText, settings: Settings) -> None:
        self._text, self._settings = text, settings
        self.is_behind = False
        """Set it while frames are waiting, for the text to give way to them."""
        self._finder: WritingFinder | None = None
        self._reader: PageReader | None = None
        self._sieve = FrameSieve()
        self._held = True
        self._trial: _Trial | None = None
        self._notes: dict[str, None] = {}
        self._light = _advice.LightMeter()
        self.erasing = Erasing()
        self.pictures: dict[int, Snapshot] = {}
        """Of each sheet that has ended, if snapshots are wanted."""

    @property
    def notes(self) -> tuple[str, ...]:
        """What has harmed the reading so far."""
        return tuple(self._notes) or (() if self._text.characters else self._light.advice())

    def push(self, frame: Frame) -> list[Character]:
        """The characters that the frame settles."""
        if not self._sieve.passes(frame):
            return []
        self._light.add(frame)
        return self._take(frame)

    def unsettled(self) -> list[Character]:
        """What is written and not yet settled, as it reads now. Changes nothing."""
        return self._reader.unsettled() if self._reader else []

    def ink_in_view(self) -> list[Stroke]:
        """The strokes of late, and any newer lines, as they lie in the last frame."""
        return self._reader.ink_in_view() if self._reader and self._held else []

    def finish(self) -> list[Character]:
        """All that remain. Later frames show a new page."""
        settled = []
        if self._reader and self._held and not self._trial:
            self._finder = None  # the page has seen all that there was to see
        while True:
            settled += self._end_page() if self._trial else []
            if not (self._finder and (site := self._finder.finish())):
                break
            settled += self._start_page(site)
        settled += self._end_page(is_last=self._held)
        if not self._text.characters and not self._notes:
            cause = _advice.NO_TEXT if self._text.drawings else _advice.NO_WRITING
            self._notes = dict.fromkeys(self._light.advice() or [cause])
        self._finder, self._sieve = None, FrameSieve()
        return settled

    def _take(self, frame: Frame) -> list[Character]:
        settled = []
        if (reader := self._reader) is not None:
            if not frame.is_black and reader.page.push(frame):
                settled = reader.keep_up(self.is_behind)
                self.erasing.watch(reader.page, reader.shared, settled)
                idle = frame.seconds > reader.pending.inked_at + _IDLE_FOR
                held, was_held = reader.page.frame is frame, self._held
                self._held = held
                if not self._is_in_doubt(reader, frame.seconds):
                    # What a finder saw before the writing vanished would only confuse it.
                    if held != was_held or (held and not idle):
                        self._finder = None
                    if held and not idle:
                        return settled
            else:
                if self._held and not self._trial:
                    self._finder = None
                self._held = False
                if reader.page.is_wiped or frame.seconds > reader.page.frame.seconds + _LOST_FOR:
                    settled = self._end_page()
        del reader  # a page holds many frames, and must go before the next is made
        if frame.is_black:
            return settled
        # A phone has been turned. What was written before is found now or never.
        turned = self._finder and not self._reader and self._finder.size != frame.size
        if turned and self._finder and (site := self._finder.finish()):
            return settled + self._start_page(site) + self._take(frame)
        self._finder = self._finder or WritingFinder()
        site = self._finder.push(frame)
        return settled + (self._start_page(site) if site else [])

    def _is_in_doubt(self, reader: PageReader, now: float) -> bool:
        if (trial := self._trial) and now > trial.tested_at + _RETRY:
            trial.tested_at = now
            if reader.prove() or now > trial.began_at + _TRIAL:
                self._trial = self._finder = None
        return self._trial is not None

    def _start_page(self, site: FoundWriting) -> list[Character]:
        finder = self._finder
        settled = self._end_page() if self._trial or not self._held else []
        if finder is None or finder is not self._finder:  # a page on trial was the right one
            return settled
        page = Page(site, finder.frames)
        reader = PageReader(page, self._text, self._settings, self._notes)
        if self._reader and not reader.prove():  # a page that is still held gives way to no less
            finder.pass_over(site)
            return settled
        settled += self._end_page()
        self._finder, self._held, self._reader = None, True, reader
        self._text.turn_page()
        for index in range(site.key + 1, len(finder.frames)):
            settled += self._take(finder.frames[index])
        if self._reader is reader and self._held and finder.may_err_again and not reader.prove():
            finder.pass_over(site)
            self._finder, self._trial = finder, _Trial(page.frame.seconds, page.frame.seconds)
        return settled

    def _end_page(self, *, is_last: bool = False) -> list[Character]:
        settled = self._reader.finish() if self._reader else []
        if self._settings.snapshots and self._reader and self._reader.shared is not None:
            self.pictures[self._text.page] = clean_page(self._reader.page, self._reader.shared)
        self.erasing.end_page(is_last=is_last)
        if self._trial and self._reader and self._reader.is_proven:
            self._finder = None  # or the same frames would give the same strokes again
        self._reader = self._trial = None
        return settled
