"""A stream's address as it may be printed and saved."""

import re

_PARTS = re.compile(
    r"(?P<scheme>[^:/]+://)(?:[^/?#]*@)?(?P<host>(?:\[[^]]*]|[^/?#:@]*)(?::\d+)?)"
    r"(?:(?P<path>/[^?#@]*)(?:[?#].*)?|[?#][^@]*)?",
    re.DOTALL,
)
_SETTINGS = re.compile(r"[^/]*[=&;:].*", re.DOTALL)
"""Some cameras take their query as part of the path: ``/user=a&password=b``."""


def without_secrets(url: str) -> str:
    """Its scheme, host and plain path. If those cannot be told from a password, only the scheme."""
    if parts := _PARTS.fullmatch(url):
        return parts["scheme"] + parts["host"] + _SETTINGS.sub("", parts["path"] or "")
    return url.partition("://")[0] + "://…"


def may_hold_secrets(name: str) -> bool:
    """Whether a name that is no URL looks like a mistyped one with a query or a password."""
    return bool(re.search(r"\?.|:.*@|/[^/]*=", name))
