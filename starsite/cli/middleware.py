"""What the launcher's server adds to Streamlit's handling of HTTP requests."""

from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from starsite import resources

_REFUSAL = "Starsite does not answer to this host name. Whoever runs it can add it with --allow-host NAME."


@dataclass(frozen=True, slots=True)
class HostCheck:
    """Refuses pages, files and uploads under other host names. Streamlit checks only its WebSocket."""

    app: ASGIApp
    hosts: Sequence[str]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refused = scope["type"] == "http" and not self._allows(Headers(scope=scope).get("host", ""))
        await (PlainTextResponse(_REFUSAL, 403) if refused else self.app)(scope, receive, send)

    def _allows(self, header: str) -> bool:
        try:
            name = urlsplit(f"//{header}").hostname or ""
        except ValueError:
            return False
        return any(fnmatchcase(name.rstrip("."), host.lower().rstrip(".")) for host in self.hosts)


@dataclass(frozen=True, slots=True)
class CookieRenewal:
    """Sets the visitor's cookie again when the page asks. Safari keeps a cookie that a server has set."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        renewal = _renewal(Request(scope)) if scope["type"] == "http" else None
        await (renewal or self.app)(scope, receive, send)


def _renewal(request: Request) -> Response | None:
    protocol = request.query_params.get(resources.RENEWAL_QUERY)
    if not (protocol and (visitor := request.cookies.get(resources.VISITOR_COOKIE))):
        return None
    response = Response(headers={"Cache-Control": "no-store"})
    response.set_cookie(
        resources.VISITOR_COOKIE,
        visitor,
        max_age=resources.VISITOR_COOKIE_SECONDS,
        secure=protocol == "https:",
        samesite="strict",
    )
    return response
