"""Who may ask: only a page that was opened from the printed address."""

from collections.abc import Collection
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
_COOKIE_LASTS = 7 * 24 * 3600
"""Seconds. A phone may end its browser while it sleeps, and would then forget a session cookie."""
_NO_TOKEN = (
    "Open the whole address that `inktrace serve` printed, or scan its QR code. "
    "They are new each time it starts.\n\n"
    "请打开 inktrace serve 显示的完整地址，或扫描二维码。每次启动都会变。\n\n"
    "inktrace serve が表示したアドレス全体を開くか、QR コードを読み取ってください。"
    "起動のたびに変わります。\n"
)


class Guard:
    """Lets through requests that name one of `hosts`, come from no other site, and hold the token.

    The token in an address is answered with a cookie, which then stands for it.
    """

    def __init__(self, app: ASGIApp, token: str, hosts: Collection[str], port: int) -> None:
        self._app, self._token = app, token
        self._hosts = {each.lower() for each in hosts}
        self._cookie = f"inktrace-{port}"  # browsers share cookies between ports

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = HTTPConnection(scope)
        in_address = self._is_token(request.query_params.get("token"))
        objection = self._objection(request, in_address)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                if in_address and not objection:
                    headers["Set-Cookie"] = (
                        f"{self._cookie}={self._token}; Max-Age={_COOKIE_LASTS}; Path=/; "
                        "HttpOnly; SameSite=Lax" + "; Secure" * (scope["scheme"] == "https")
                    )
            await send(message)

        app = PlainTextResponse(objection, 403) if objection else self._app
        await app(scope, receive, send_with_headers)

    def _objection(self, request: HTTPConnection, in_address: bool) -> str | None:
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
        if not in_address and not self._is_token(request.cookies.get(self._cookie)):
            return _NO_TOKEN
        return None

    def _is_token(self, given: str | None) -> bool:
        return compare_digest((given or "").encode(errors="replace"), self._token.encode())
