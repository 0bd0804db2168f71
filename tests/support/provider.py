"""A small OpenID Connect provider on loopback, which signs in whoever `claims` says."""

import base64
import hashlib
import json
import secrets
import threading
import time
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt

CLIENT = {
    "FMEA_OIDC_CLIENT_ID": "fmea",
    "FMEA_OIDC_CLIENT_SECRET": "invented for the tests, and long enough",
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        provider, parts = self.server, urlsplit(self.path)
        query = dict(parse_qsl(parts.query))
        if parts.path == "/authorize":
            provider.codes[code := secrets.token_hex()] = query["code_challenge"]
            self.send_response(302)
            self.send_header(
                "Location",
                f"{query['redirect_uri']}?{urlencode({'code': code, 'state': query['state']})}",
            )
            self.end_headers()
        elif parts.path == "/userinfo":
            self.reply(200, provider.claims)
        else:
            paths = {
                "authorization_endpoint": "authorize",
                "token_endpoint": "token",
                "userinfo_endpoint": "userinfo",
                "jwks_uri": "keys",
            }
            self.reply(
                200, {"issuer": provider.url} | {k: f"{provider.url}/{x}" for k, x in paths.items()}
            )

    def do_POST(self):
        provider = self.server
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        digest = hashlib.sha256(form.get("code_verifier", "").encode()).digest()
        challenge, secret = (
            base64.urlsafe_b64encode(digest).decode().rstrip("="),
            CLIENT["FMEA_OIDC_CLIENT_SECRET"],
        )
        if provider.codes.pop(form["code"], None) != challenge or form["client_secret"] != secret:
            return self.reply(400, {"error": "invalid_grant"})
        token = {
            "iss": provider.url,
            "aud": "fmea",
            "exp": time.time() + 60,
            "sub": provider.claims["sub"],
        }
        id_token = jwt.encode(token | provider.spoilt, secret)
        return self.reply(200, {"access_token": "a", "token_type": "Bearer", "id_token": id_token})

    def reply(self, status, body):
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_arguments):
        pass


@contextmanager
def running_provider():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as provider:
        provider.url = f"http://127.0.0.1:{provider.server_port}"
        provider.codes, provider.claims, provider.spoilt = {}, {}, {}
        threading.Thread(target=provider.serve_forever, daemon=True).start()
        try:
            yield provider
        finally:
            provider.shutdown()
