"""Installs what the benchmarks need on first use. Debian's packages need root."""

import os
import subprocess
import sys
import venv
from functools import cache
from pathlib import Path

from harness import ROOT


def _run(*command: str | Path) -> None:
    # Standard output is kept for the table.
    quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    subprocess.run(command, check=True, stdout=sys.stderr, env=quiet)


def _installed_version(package: str) -> str | None:
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status} ${Version}", package]
    status, _, version = subprocess.run(query, capture_output=True, text=True).stdout.partition(" ")
    return version if status == "installed" else None


@cache
def debian(package: str) -> str:
    """Gives the upstream version of the package."""
    if _installed_version(package) is None:
        _run("apt-get", "update", "-qq")
        _run("apt-get", "install", "-qq", "-y", "--no-install-recommends", package)
    return str(_installed_version(package)).split(":")[-1].split("+")[0].split("-")[0]


@cache
def python_with(requirement: str) -> Path:
    """Gives an interpreter that has the requirement, in Cargo's target folder."""
    folder = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve() / "benches-venv"
    if not (folder / "bin" / "pip").exists():
        venv.create(folder, with_pip=True)
    python = folder / "bin" / "python"
    _run(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", requirement)
    return python
