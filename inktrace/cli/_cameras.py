"""``inktrace cameras``."""

from inktrace.cli import _options as option
from inktrace.cli._console import print_json, say


def cameras(as_json: option.JsonOption = False) -> None:
    """List the cameras: the index to give to `live`, the name, and the picture that it sends.

    Each is switched on for a moment. One that cannot be used is listed with what to do about it.
    """
    from inktrace.capture import advice_for_none, list_cameras

    found = False
    for camera in list_cameras():
        found = True
        record: dict[str, object] = {"index": camera.index, "name": camera.name}
        if camera.size is None:
            record["error"] = state = camera.problem
        else:
            width, height = camera.size
            record |= {"width": width, "height": height, "fps": camera.fps}
            state = f"{width}×{height}, {camera.fps:.4g} frames a second"
        if as_json:
            print_json(record)
        else:
            print(f"{camera.index}\t{camera.name}\t{state}", flush=True)
    if not found:
        say(f"no camera: {advice_for_none()}")
