"""The page's buttons, each as a name and a JSON object."""

from typing import Any

from inktrace.web._limits import Refusal
from inktrace.web._session import Session
from inktrace.web._workspace import Workspace

_LONGEST_LABEL = 32


def obey(
    workspace: Workspace, session: Session, name: str, arguments: Any, from_phone: bool
) -> dict[str, Any]:
    """Carry out a command, and return the answer."""
    match name, arguments:
        case "start", {}:
            return {"camera": session.start_camera(from_phone)}
        case "stop", {"camera": str(key)}:
            with session.changing():
                session.cameras.stop(key, on_purpose=arguments.get("interrupted") is not True)
        case "dismiss", {}:
            with session.changing():
                session.cameras.dismiss()
        case "language", {"lang": "all" | "zh" | "ja" | "en" as lang}:
            session.set_lang(lang)
        case "view", {"view": "write" | "practise" as view}:
            session.set_view(view)
        case "correct", {"index": int(index), "shown": str(shown), "char": str(typed)}:
            char = _label(typed)
            with session.changing():
                character, step = session.document.correct(index, shown, char)
                if arguments.get("learn") is True:
                    step.forget = workspace.corrections.remember(char, character)
        case "delete", {"index": int(index), "shown": str(shown)}:
            with session.changing():
                session.document.correct(index, shown, None)
        case "clear", {}:
            with session.changing():
                session.document.clear()
        case "undo", {}:
            with session.changing():
                if forget := session.document.undo():
                    forget()
        case "cancel", {}:
            session.inbox.cancel()
        case "practise", {"text": str() | None as text}:
            session.set_practice(text)
        case (("judge" | "skip") as button, {}):
            session.press(button)
        case _:
            raise Refusal("there is no such command, or not with these fields")
    return {}


def _label(typed: str) -> str:
    label = typed.strip()
    if not 0 < len(label) <= _LONGEST_LABEL or not label.isprintable():
        raise Refusal(f"type from 1 to {_LONGEST_LABEL} characters")
    return label
