"""Runs the real server for the tests of both clients. SERVER_BINARY is its path."""

import os
import re
import subprocess
import time

import pytest


class Server:
    def __init__(self, folder, *flags):
        self.binary = os.environ["SERVER_BINARY"]
        self.database = ["--database", folder / "test.db"]
        self.log = folder / "server.log"
        self.flags = flags
        self.url = "http://127.0.0.1:0"

    def create_token(self, name, *flags):
        command = [self.binary, "token", "create", name, *flags, *self.database]
        return subprocess.check_output(command, text=True).strip()

    def start(self):
        """Listens on a free port the first time, and on the same one after that."""
        listen = ["--listen", self.url.removeprefix("http://")]
        with self.log.open("w") as log:
            command = [self.binary, *listen, *self.database, *self.flags]
            self.process = subprocess.Popen(command, stderr=log)
        while not (address := re.search(r"(http://[\d.:]+)\s", self.log.read_text())):
            assert self.process.poll() is None, self.log.read_text()
            time.sleep(0.02)
        self.url = address[1]
        return self

    def stop(self):
        self.process.terminate()
        self.process.wait()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    shared = Server(tmp_path_factory.mktemp("server")).start()
    yield shared
    shared.stop()


@pytest.fixture
def own_server(tmp_path):
    """Starts a server that the test may stop or configure."""
    started = []

    def start(*flags):
        started.append(Server(tmp_path, *flags).start())
        return started[-1]

    yield start
    for each in started:
        each.stop()


@pytest.fixture(autouse=True)
def _no_ambient_settings(monkeypatch):
    monkeypatch.delenv("NEWTON_ORACLE_SERVER", raising=False)
    monkeypatch.delenv("NEWTON_ORACLE_TOKEN", raising=False)
