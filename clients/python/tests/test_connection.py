import signal
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer

import httpx
import pytest

from newton_oracle import Client, OracleError, ProblemError

CUSP = {"variables": "x y", "equations": "x^3 - y^2"}
# Its polytope has thousands of vertices, so the search does not end during a test.
LARGE = {
    "variables": list("abcdefghijklmnop"),
    "equations": "(a+b+c+d)*(e+f+g+h)*(i+j+k+l)*(m+n+o+p)*(a+e+i+m)*(b+g+l+n)*(c+h+j+p) + 1",
}


def get(server, path):
    return httpx.get(f"{server.url}/v1/{path}", trust_env=False).json()


@pytest.fixture
def gateway(own_server):
    """Passes posts on to a server, but swaps the first replies for the statuses in `faults`."""
    server = own_server()

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            content = self.rfile.read(int(self.headers["Content-Length"]))
            url = server.url + self.path.replace("wait=0.25", "wait=60")
            reply = httpx.post(url, content=content, headers=dict(self.headers), trust_env=False)
            self.send_response(proxy.faults.pop(0) if proxy.faults else reply.status_code)
            self.send_header("Retry-After", proxy.retry_after)
            self.end_headers()
            self.wfile.write(reply.content)

    with HTTPServer(("127.0.0.1", 0), Handler) as proxy:
        proxy.url = f"http://127.0.0.1:{proxy.server_port}"
        proxy.behind, proxy.retry_after = server, "0"
        threading.Thread(target=proxy.serve_forever).start()
        yield proxy
        proxy.shutdown()


def test_lost_replies_are_retried_without_a_second_job(gateway):
    gateway.faults = [502, 429, 503]
    assert Client(gateway.url).hypersurface(**CUSP).degree == 3
    assert (gateway.faults, len(get(gateway.behind, "hypersurfaces")["items"])) == ([], 1)


def test_retries_stop_when_the_server_asks_for_too_long_a_pause(gateway):
    gateway.faults, gateway.retry_after = [429, 429], "100"
    with pytest.raises(OracleError, match="429"):
        Client(gateway.url).hypersurface(**CUSP)
    assert gateway.faults == [429]


def test_a_call_outlasts_a_restart(own_server):
    server = own_server()
    cusp = Client(server.url).hypersurface(**CUSP)
    server.stop()
    restart = threading.Timer(0.3, server.start)
    restart.start()
    assert cusp.query([1, 0]).exponent == (3, 0)
    restart.join()


def test_a_wrong_address_fails_at_once():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(OracleError, match=f"cannot reach newton-oracle at {url}"):
            Client(url, retry_seconds=3600).hypersurface(**CUSP)
    with pytest.raises(ValueError, match="must start with http"):
        Client(url.removeprefix("http://"))


def test_an_interruption_cancels_the_job(server):
    large = Client(server.url).hypersurface(**LARGE)
    path = f"hypersurfaces/{large.id}/polytope"

    def interrupt():
        while get(server, path).get("status") != "running":
            time.sleep(0.05)
        time.sleep(1.5)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    # A shell starts background commands with SIGINT ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        large.polytope()
    assert get(server, path)["status"] == "cancelled"


def test_closing_a_stream_cancels_its_batch(server):
    large = Client(server.url).hypersurface(**LARGE)
    directions = ([(i * k * k + k) % 23 - 11 for k in range(16)] for i in range(10**9))
    stream = large.queries(directions, reuse=False, step_resolution=1.05, max_tracks=10_000)
    assert next(stream).source == "tracked"
    stream.close()
    [batch] = get(server, f"hypersurfaces/{large.id}/batches")["items"]
    assert batch["status"] == "cancelled"


def test_a_job_that_fails_late_raises_its_problem(own_server):
    large = Client(own_server("--max-job-seconds", "2").url).hypersurface(**LARGE)
    with pytest.raises(ProblemError, match="--max-job-seconds"):
        large.polytope()


def test_tokens_come_as_an_argument_or_from_the_environment(own_server, monkeypatch):
    server = own_server()
    server.stop()
    writer, reader = server.create_token("writer"), server.create_token("reader", "--read-only")
    server.start()
    with pytest.raises(ProblemError, match="unauthorized"):
        Client(server.url).hypersurface(**CUSP)
    cusp = Client(server.url, writer).hypersurface(**CUSP)
    monkeypatch.setenv("NEWTON_ORACLE_SERVER", server.url)
    monkeypatch.setenv("NEWTON_ORACLE_TOKEN", reader)
    with pytest.raises(ProblemError, match="forbidden"):
        Client().get_hypersurface(cusp.id).query([1, 0])
