"""Starts the scripts in `peers/`.

Each reads a file `problem` in its folder, times its own work, and ends with one line of JSON.
"""

import json
import os
import re
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from install import debian, python_with

from comparison.rows import Check, Rival

SCRIPTS = Path(__file__).resolve().parent.parent / "peers"
BERTINI_VERSION = "4.0.0"
#: Added to a time limit, so that a stopped peer has had all of it for the work.
START_UP_SECONDS = 5
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Program:
    name: str
    command: list[str | Path]

    def run(self, problem: str, judge: Callable[[Any], Check], limit: float = 60) -> Rival:
        """`judge` compares the script's output with our answer."""
        with TemporaryDirectory() as folder:
            Path(folder, "problem").write_text(problem)
            try:
                ended = subprocess.run(
                    self.command,
                    cwd=folder,
                    env=os.environ | ONE_THREAD,
                    stdin=subprocess.DEVNULL,
                    capture_output=True,
                    text=True,
                    timeout=limit + START_UP_SECONDS,
                )
            except subprocess.TimeoutExpired:
                return Rival(self.name, limit, Check(True, "the peer gave none"), was_stopped=True)
        try:
            ended.check_returncode()
            # Macaulay2 writes .5, which is not JSON.
            output = json.loads(re.sub(r"(?<!\d)\.(?=\d)", "0.", ended.stdout.splitlines()[-1]))
        except (subprocess.CalledProcessError, IndexError, ValueError):
            print(ended.stdout, ended.stderr, file=sys.stderr)
            failure = f"the peer gave no result, and status {ended.returncode}; see standard error"
            return Rival(self.name, None, Check(False, failure))
        return Rival(self.name, output["seconds"], judge(output), output.get("stopped", False))


def macaulay2(script: str, method: str) -> Program:
    return Program(
        f"Macaulay2 {debian('macaulay2')} {method}", ["M2", "--script", SCRIPTS / script]
    )


def phcpack() -> Program:
    # The library, unlike the command, can be timed without its start-up and its files.
    name = f"PHCpack {debian('python3-phcpy')}"
    return Program(name, ["/usr/bin/python3", SCRIPTS / "track_phcpack.py"])


def bertini(precision: str) -> Program:
    python = python_with(f"bertini2=={BERTINI_VERSION}")
    name = f"Bertini 2 ({BERTINI_VERSION}), {precision} precision"
    return Program(name, [python, SCRIPTS / "track_bertini.py", precision])


def singular() -> Program:
    command: list[str | Path] = ["Singular", "--quiet", "--no-rc", SCRIPTS / "eliminate.sing"]
    return Program(f"Singular {debian('singular-ui')} `eliminate`", command)
