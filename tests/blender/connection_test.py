"""Addresses, tokens, and servers that do not answer as they should."""

import os
import socket
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import Iterator
from unittest import mock

import bpy
from burin import status, tasks
from burin.client import Client
from burin.properties import preferences
from burin.send import start_send
from support import AddonTest, add, api

PATIENCE_SECONDS = 30


@contextmanager
def redirecting_server(may_answer: threading.Event | None = None) -> Iterator[tuple[str, list[str]]]:
    """Its address, and the paths that it has been asked for."""
    paths = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            paths.append(self.path)
            if may_answer:
                may_answer.wait(PATIENCE_SECONDS)
            self.send_response(302)
            self.send_header("Location", "/elsewhere")
            self.end_headers()

        do_GET = do_POST

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", paths
        finally:
            server.shutdown()


class Connection(AddonTest):
    def setUp(self) -> None:
        super().setUp()
        self.thing = add("plane")

    def assert_send_fails(self, address: str, token: str, message: str) -> None:
        preferences().address, preferences().token = address, token
        with self.assertRaisesRegex(RuntimeError, message):
            bpy.ops.burin.send()
        self.assertTrue(status.current.is_error)

    def test_addresses(self) -> None:
        for address, expected in (
            (" 127.0.0.1:8080 ", "http://127.0.0.1:8080/?project=a%26b&token=given"),
            ("http://[::1]:8080/?token=own", "http://[::1]:8080/?project=a%26b&token=own"),
            ("https://localhost/burin/projects.html", "https://localhost/burin/?project=a%26b&token=given"),
        ):
            self.assertEqual(Client(address, "given").editor_url("a&b"), expected)

    def test_bad_preferences_are_named(self) -> None:
        self.assert_send_fails("", "", "Enter the server's address")
        self.assert_send_fails("localhost:port", "a", "address is not valid")
        self.assert_send_fails(api.address, "", "Enter a token")
        self.assert_send_fails(api.address, "a\nb", "characters that no token has")
        self.assert_send_fails(api.address, "wrong", "does not accept the token")

    def test_absent_server(self) -> None:
        with socket.socket() as deaf:
            deaf.bind(("127.0.0.1", 0))
            address = f"http://127.0.0.1:{deaf.getsockname()[1]}"
            self.assert_send_fails(address, "a", f"Cannot reach {address} .*refused")

    def test_deleted_project_and_another_server(self) -> None:
        bpy.ops.burin.send()
        api.call("DELETE", "projects", self.thing.burin.project)
        self.assert_send_fails(preferences().address, "", "has no project .* Forget Project")
        self.assert_send_fails(f"{api.address}/other", "a", f"project is on {api.address}")

    def test_token_goes_to_no_proxy_and_across_no_redirect(self) -> None:
        with redirecting_server() as (address, paths):
            with mock.patch.dict(os.environ, {"http_proxy": address, "no_proxy": ""}):
                bpy.ops.burin.send()
            bpy.ops.burin.forget_project()
            self.assert_send_fails(address, "a", "redirects elsewhere")
        self.assertEqual(paths, ["/api/v1/uploads"])

    def test_slow_server_does_not_hold_the_main_thread(self) -> None:
        may_answer = threading.Event()
        with redirecting_server(may_answer) as (address, _):
            preferences().address, preferences().token = address, "a"
            start_send(self.thing)
            self.assertTrue(bpy.app.timers.is_registered(tasks.check))
            self.assertEqual(tasks.check(), tasks.CHECK_SECONDS)
            self.assertFalse(bpy.ops.burin.send.poll())
            may_answer.set()
            tasks.wait()
        self.assertIn("redirects", status.current.text)
