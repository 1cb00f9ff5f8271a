import threading

import numpy as np

from inktrace import InktraceError
from inktrace.capture._feed import Backlog, Feed

FRAME = np.zeros((10, 10), np.uint8)


def drained(backlog):
    backlog.close()
    return [seconds for _, seconds in backlog]


def test_a_full_backlog_thins_the_frames_evenly_and_counts_the_loss():
    backlog = Backlog(most_bytes=20 * FRAME.nbytes)
    for tick in range(60):
        backlog.put((FRAME, tick))
    kept = drained(backlog)
    assert (len(kept), backlog.overflows) == (20, 40)
    assert (kept[0], kept[-1]) == (0, 59)
    assert 0 < np.diff(kept).min() <= np.diff(kept).max() <= 5


def test_the_bound_is_in_bytes_and_in_frames():
    def room(width, height):
        backlog, frame = Backlog(), np.broadcast_to(np.uint8(0), (height, width, 3))
        for tick in range(200):
            backlog.put((frame, tick))
        return len(backlog)

    assert [room(320, 240), room(1280, 720), room(3840, 2160), room(7680, 4320)] == [120, 54, 6, 3]


def test_a_source_that_can_wait_loses_nothing():
    backlog = Backlog(most_bytes=1)

    def fill():
        for tick in range(50):
            backlog.put((FRAME, tick), wait=True)
        backlog.close()

    threading.Thread(target=fill).start()
    assert [seconds for _, seconds in backlog] == list(range(50))


def test_closing_frees_a_waiting_source():
    backlog = Backlog(most_bytes=1)
    thread = threading.Thread(target=lambda: [backlog.put((FRAME, 0), wait=True) for _ in range(9)])
    thread.start()
    backlog.close(discard=True)
    thread.join(60)
    assert not thread.is_alive()
    assert drained(backlog) == []


def test_a_feed_serves_every_backlog_and_keeps_the_error():
    class Source:
        can_wait, closed = False, False

        def __iter__(self):
            yield from ((FRAME, tick) for tick in range(5))
            raise InktraceError("unplugged")

        def close(self):
            self.closed = True

    backlogs = Backlog(), Backlog()
    feed = Feed(Source(), backlogs)
    feed.start()
    assert [[seconds for _, seconds in each] for each in backlogs] == [[0, 1, 2, 3, 4]] * 2
    feed.close()
    assert (feed.count, str(feed.error), feed.source.closed) == (5, "unplugged", True)
    assert feed.clock >= 4
