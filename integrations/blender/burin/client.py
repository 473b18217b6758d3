"""Burin's HTTP API. It does not use bpy, so any thread may call it.

http.client knows no proxies and follows no redirects, so the token goes to the named server alone.
"""

import http.client
import ipaddress
import json
import ssl
import time
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qs, quote, urlencode, urlsplit

from . import limits
from .errors import BurinError, Refused

Json = dict[str, Any]

CHUNK_BYTES = 2**20


@dataclass
class Reply:
    body: bytes
    headers: http.client.HTTPMessage


def tls_context() -> ssl.SSLContext:
    context = ssl.create_default_context()
    try:
        import certifi
    except ImportError:
        return context
    # Blender's own builds do not find the system's certificates everywhere.
    context.load_verify_locations(certifi.where())
    return context


def read_body(response: http.client.HTTPResponse, most_bytes: int) -> bytes:
    deadline = time.monotonic() + limits.REPLY_SECONDS
    body = bytearray()
    while chunk := response.read1(CHUNK_BYTES):
        body += chunk
        if len(body) > most_bytes:
            raise BurinError(f"The server's reply has more than {most_bytes:,} bytes")
        if time.monotonic() > deadline:
            raise BurinError(f"The server's reply took more than {limits.REPLY_SECONDS} s")
    if response.length:
        raise BurinError("The server's reply was cut off")
    return bytes(body)


class Client:
    def __init__(self, address: str, token: str) -> None:
        """`address` may be that of any of Burin's pages. A token in it goes before `token`."""
        address = address.strip()
        if not address:
            raise BurinError("Enter the server's address in the add-on's preferences")
        try:
            url = urlsplit(address if "://" in address else f"http://{address}")
            self._port = url.port
        except ValueError as error:
            raise BurinError(f"The server's address is not valid: {error}") from error
        if url.scheme not in ("http", "https") or not url.hostname:
            raise BurinError("The server's address must look like http://HOST:PORT or https://HOST")
        self._host = url.hostname
        self._uses_tls = url.scheme == "https"
        # A proxy may serve Burin under a path.
        folder = url.path.rpartition("/")[0] if url.path.endswith(".html") else url.path.rstrip("/")
        self._root = quote(folder, safe="/%")
        self.address = f"{url.scheme}://{url.netloc.rpartition('@')[2]}{self._root}"
        self._token = parse_qs(url.query).get("token", [token])[0].strip()
        if not self._token:
            raise BurinError("Enter a token in the add-on's preferences, or the whole address that Burin printed")
        if not (self._token.isascii() and self._token.isprintable()):
            raise BurinError("The token has characters that no token has; copy it again")

    @property
    def is_loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self._host).is_loopback
        except ValueError:
            return self._host == "localhost"

    def editor_url(self, project: str) -> str:
        return f"{self.address}/?{urlencode({'project': project, 'token': self._token})}"

    def call(self, method: str, *path: str, body: Json | None = None) -> Json:
        encoded = None if body is None else json.dumps(body).encode()
        reply = self._request(method, path, encoded, limits.JSON_BYTES)
        try:
            return dict(json.loads(reply.body or b"{}"))
        except (TypeError, ValueError) as error:
            raise BurinError(f"{self.address} does not answer as Burin does; check the address") from error

    def download(self, *path: str) -> Reply:
        return self._request("GET", path, None, limits.FILE_BYTES)

    def post_files(self, *path: str, files: dict[str, bytes], body: Json) -> Json:
        """Uploads the files, and posts them to a route that imports."""
        upload = self.call("POST", "uploads")["id"]
        try:
            for name, content in files.items():
                self._request("PUT", ("uploads", upload, name), content, limits.JSON_BYTES)
            return self.call("POST", *path, body={**body, "upload": upload})
        except BurinError:
            try:
                self.call("DELETE", "uploads", upload)
            except BurinError:
                pass  # It expires by itself.
            raise

    def _connection(self) -> http.client.HTTPConnection:
        if self._uses_tls:
            return http.client.HTTPSConnection(self._host, self._port or 443, timeout=limits.CONNECT_SECONDS, context=tls_context())
        return http.client.HTTPConnection(self._host, self._port or 80, timeout=limits.CONNECT_SECONDS)

    def _request(self, method: str, path: tuple[str, ...], body: bytes | None, most_bytes: int) -> Reply:
        target = "/".join([self._root, "api/v1", *(quote(part, safe="") for part in path)])
        try:
            connection = self._connection()
            connection.connect()
        except (OSError, UnicodeError, http.client.InvalidURL) as error:
            raise BurinError(f"Cannot reach {self.address} ({error}). Start Burin, or correct the address in the preferences") from error
        try:
            connection.sock.settimeout(limits.REPLY_SECONDS)
            connection.request(method, target, body, {"Authorization": f"Bearer {self._token}"})
            response = connection.getresponse()
            content = read_body(response, most_bytes)
        except (OSError, http.client.HTTPException) as error:
            raise BurinError(f"The connection to {self.address} failed: {error}") from error
        finally:
            connection.close()
        if response.status >= 300:
            raise self._error(response.status, content)
        return Reply(content, response.headers)

    def _error(self, status: int, content: bytes) -> BurinError:
        if status < 400:
            return Refused(f"{self.address} redirects elsewhere; enter the final address in the preferences", "redirect")
        if status == 401:
            return Refused(f"{self.address} does not accept the token; enter a current one in the preferences", "unauthorized")
        try:
            reply = json.loads(content)
            message, code = f"Burin says: {reply['message']}", reply["code"]
        except (KeyError, TypeError, ValueError):
            message, code = f"{self.address} answered with status {status}, and not as Burin does; check the address", ""
        return Refused(message, code) if status < 500 else BurinError(message)
