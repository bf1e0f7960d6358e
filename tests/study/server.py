"""A file server on loopback that misbehaves on request."""

import hashlib
import re
import threading
from collections import defaultdict
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class FileServer(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.files = {"/": b"<!DOCTYPE html>\n<title>Welcome</title>\n<p>Since 1 2 2016"}
        # By path, what goes wrong with the next requests: a status, "cut", "corrupt", "whole", or
        # "home" for a redirect to the home page.
        self.faults = defaultdict(list)
        self.requests = []
        self.sent = defaultdict(int)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.requests.append((self.path, self.headers["Range"]))
        fault = server.faults[self.path].pop(0) if server.faults[self.path] else None
        if fault == "home":
            self.send_response(302)
            self.send_header("Location", "/")
            return self.end_headers()
        data = server.files.get(self.path)
        if data is None or isinstance(fault, int):
            return self.send_error(fault or 404)
        tag = f'"{hashlib.sha256(data).hexdigest()}"'
        span = re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers["Range"] or "")
        is_part = span and fault != "whole" and self.headers.get("If-Range", tag) == tag
        if is_part:
            if int(span[1]) >= len(data):
                return self.send_error(416)
            data = data[int(span[1]) : int(span[2] or len(data)) + 1]
        self.send_response(206 if is_part else 200)
        self.send_header("Content-Length", len(data))
        self.send_header("ETag", tag)
        self.end_headers()
        if fault == "cut":
            data = data[: len(data) // 2]
        if fault == "corrupt":
            middle = len(data) // 2
            data = data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]
        server.sent[self.path] += len(data)
        self.wfile.write(data)

    def log_message(self, *arguments):
        pass


@contextmanager
def serving():
    with FileServer() as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
