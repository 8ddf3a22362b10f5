#!/usr/bin/env python3
"""Runs schemathesis against an open server, with real resources for the ids in its paths.

Usage: schemathesis.py URL PROGRAM SCRATCH
"""

import json
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

url, program, scratch = sys.argv[1:]
root = Path(__file__).resolve().parent.parent
opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def post(path: str, body: object) -> str:
    headers = {"Content-Type": "application/json"}
    request = urllib.request.Request(f"{url}/v1/{path}?wait=60", json.dumps(body).encode(), headers)
    with opener.open(request) as reply:
        return json.load(reply)["id"]


for _ in range(100):
    try:
        opener.open(f"{url}/readyz").close()
        break
    except OSError:
        time.sleep(0.1)

sextic = post("hypersurfaces", json.loads((root / "examples/sextic.json").read_text()))
line = post("varieties", {"variables": ["x", "y"], "equations": ["x+y+1"]})
projected = {"directions": [[1, 1], [1, 0]], "method": "projections"}
ids = {
    "varieties": line,
    "memberships": post(f"varieties/{line}/memberships", {"direction": [1, 1]}),
    "hypersurfaces": sextic,
    "queries": post(f"hypersurfaces/{sextic}/queries", {"direction": [3, 2]}),
    "batches": post(f"varieties/{line}/batches", projected),
    "polytopes": post(f"hypersurfaces/{sextic}/polytope", {}),
    "polynomials": post(f"hypersurfaces/{sextic}/polynomial", {}),
    "jobs": sextic,
}
settings = Path(scratch) / "schemathesis.toml"
settings.write_text(
    "".join(
        f'[[operations]]\ninclude-path-regex = "^/v1/{collection}/"\n'
        f'parameters = {{ "path.id" = "{resource}" }}\n'
        for collection, resource in ids.items()
    )
)
checks = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
]
command = [program, "--config-file", settings, "run", root / "openapi.yaml", "--url", url]
command += ["--checks", ",".join(checks), "--phases", "examples,coverage,fuzzing"]
command += ["--max-examples", "15", "--seed", "1", "--suppress-health-check", "all"]
# DELETE comes last, so that the resources are there for the other methods.
for selection in ("--exclude-method", "--include-method"):
    subprocess.run([*command, selection, "DELETE"], cwd=scratch, check=True)
