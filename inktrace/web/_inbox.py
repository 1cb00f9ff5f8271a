"""The files of one session, which wait on the server so that a reload loses none."""

from collections.abc import Callable
from threading import Lock, Thread

from inktrace.web import _limits as limit
from inktrace.web._limits import Refusal
from inktrace.web._upload import Upload

_CANCELLING = 5.0  # seconds that the reader of a file is given to stop


class Inbox:
    """Calls `read` on each file in turn, from another thread. Any thread may call any method."""

    def __init__(self, read: Callable[[Upload], None]) -> None:
        self.uploads: tuple[Upload, ...] = ()
        """Those that are arriving, waiting or being read, the oldest first."""
        self._read, self._lock = read, Lock()
        self._last: Thread | None = None

    def begin(self, name: str, size: int) -> Upload:
        """Make room for a file of this many bytes. `queue` or `end` must follow."""
        with self._lock:
            held = size + sum(each.size for each in self.uploads)
            is_full = len(self.uploads) >= limit.MOST_FILES or held > limit.MAX_FILES_BYTES
            if self.uploads and is_full:
                raise Refusal("too many files are waiting to be read", 429)
            self.uploads += (upload := Upload(name, size),)
            return upload

    def queue(self, upload: Upload) -> None:
        """The file has arrived."""
        with self._lock:
            self._last = Thread(target=self._work, args=(upload, self._last), daemon=True)
            self._last.start()

    def end(self, upload: Upload) -> None:
        """Delete the file."""
        upload.delete()
        with self._lock:
            self.uploads = tuple(each for each in self.uploads if each is not upload)

    def cancel(self) -> list[str]:
        """Give up every file, and return their names."""
        uploads = [each for each in self.uploads if not each.cancelled.is_set()]
        for upload in uploads:
            upload.cancelled.set()
        return [each.name for each in uploads]

    def close(self, *, hurry: bool) -> None:
        """Delete the files, once they are cancelled."""
        if self._last and not hurry:  # Windows cannot delete a file that is open
            self._last.join(_CANCELLING)
        for upload in self.uploads:
            upload.delete()

    def _work(self, upload: Upload, after: Thread | None) -> None:
        try:
            if after:
                after.join()
            if not upload.cancelled.is_set():
                self._read(upload)
        finally:
            self.end(upload)
