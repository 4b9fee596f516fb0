"""A webhook receiver on loopback that can refuse, redirect, stall or drip."""

import contextlib
import json
import ssl
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class Receiver(ThreadingHTTPServer):
    """`behaviour` is a status code, "stall" or "drip". With `listening=False` it holds its port but refuses."""

    def __init__(self, listening=True, certificate=None):
        super().__init__(("127.0.0.1", 0), _Handler, bind_and_activate=False)
        self.server_bind()
        if certificate:
            certificate.configure_cert(context := ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER))
            self.socket = context.wrap_socket(self.socket, server_side=True)
        self.answer_headers = {}
        self.url = f"http{'s' if certificate else ''}://127.0.0.1:{self.server_port}/hook"
        self.behaviour = 204
        self.calls = []
        self.closing = threading.Event()
        self._listening = False
        if listening:
            self.listen()

    def listen(self):
        self.server_activate()
        self._listening = True
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def events(self):
        return [json.loads(body) for _, _, body in self.calls]

    def __exit__(self, *_):
        self.closing.set()
        if self._listening:
            self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        behaviour = self.server.behaviour
        body = self.rfile.read(int(self.headers.get("content-length", 0)))
        self.server.calls.append((self.path, dict(self.headers), body))
        if behaviour == "stall":
            self.server.closing.wait()
        elif behaviour == "drip":
            with contextlib.suppress(OSError):
                self.wfile.write(b"HTTP/1.1 200 OK\r\nX-Slow: ")
                while not self.server.closing.wait(0.02):
                    self.wfile.write(b".")
        else:
            self.send_response(behaviour)
            for name, value in self.server.answer_headers.items():
                self.send_header(name, value)
            self.send_header("Location", "/elsewhere")
            self.send_header("Content-Length", "0")
            self.end_headers()

    do_GET = do_POST

    def log_message(self, *_):
        pass
