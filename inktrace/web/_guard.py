"""Who may ask: only a page that was opened from the printed address."""

from collections.abc import Collection, Mapping
from secrets import compare_digest

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src 'self' blob:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_SESSIONS = "inktrace.sessions"
_COOKIE_LASTS = 7 * 24 * 3600
"""Seconds. A phone may end its browser while it sleeps, and would then forget a session cookie."""
_NO_TOKEN = (
    "Open the whole address that inktrace printed, or scan its QR code. "
    "They are new each time it starts.\n\n"
    "请打开 inktrace 显示的完整地址，或扫描二维码。每次启动都会变。\n\n"
    "inktrace が表示したアドレス全体を開くか、QR コードを読み取ってください。"
    "起動のたびに変わります。\n"
)


def sessions_of(request: HTTPConnection) -> list[int]:
    """The numbers of the sessions that a request may reach."""
    return request.scope[_SESSIONS]


class Guard:
    """Lets through requests that name one of `hosts`, come from no other site, and hold a token.

    `tokens` has the sessions that each one opens. A token in an address is answered with a cookie,
    which then stands for it.
    """

    def __init__(
        self, app: ASGIApp, tokens: Mapping[str, Collection[int]], hosts: Collection[str], port: int
    ) -> None:
        self._app, self._tokens = app, tokens
        self._hosts = {each.lower() for each in hosts}
        # Browsers share cookies between ports, and one phone may join several sessions.
        self._cookies = {
            token: f"inktrace-{port}" + f"-{place}" * bool(place)
            for place, token in enumerate(tokens)
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = HTTPConnection(scope)
        given = request.query_params.get("token")
        in_address = next((each for each in self._tokens if _is_same(given, each)), None)
        scope[_SESSIONS] = [
            number
            for token, cookie in self._cookies.items()
            if token == in_address or _is_same(request.cookies.get(cookie), token)
            for number in self._tokens[token]
        ]
        objection = self._objection(request)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if in_address and not objection:
                    headers["Set-Cookie"] = (
                        f"{self._cookies[in_address]}={in_address}; Max-Age={_COOKIE_LASTS}; "
                        "Path=/; HttpOnly; SameSite=Lax" + "; Secure" * (scope["scheme"] == "https")
                    )
            await send(message)

        app = PlainTextResponse(objection, 403) if objection else self._app
        await app(scope, receive, send_with_headers)

    def _objection(self, request: HTTPConnection) -> str | None:
        host = request.headers.get("host", "").lower()
        name, _, port = host.partition(":")
        # Any port will do, as through a tunnel. It is a name that can be rebound to this computer.
        if name not in self._hosts or not (port or "0").isdecimal():
            return "This server answers only to the address that it printed.\n"
        own = f"{request.scope['scheme']}://{host}"
        # Cookies also go with what a page on another port asks for, and a GET has no Origin.
        foreign = request.headers.get("sec-fetch-site") in ("same-site", "cross-site")
        opens_page = request.scope["path"] == "/"
        if request.headers.get("origin", own).lower() != own or (foreign and not opens_page):
            return "Requests from other sites are refused.\n"
        return None if sessions_of(request) else _NO_TOKEN


def _is_same(given: str | None, token: str) -> bool:
    return compare_digest((given or "").encode(errors="replace"), token.encode())
