"""The check of the paper, beside that of an earlier release. It needs the git repository."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).parent.parent
RELEASE = "c8b5845"
ROUNDS = 2


def conjcheck(source: Path, folder: Path, *words: str) -> float:
    """Run the conjcheck of a source tree, and return the seconds that it took."""
    paths = os.pathsep.join([str(source), str(source / "strategies")])
    start = time.perf_counter()
    subprocess.run(
        [sys.executable, "-m", "conjcheck", *words],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": paths},
        check=True,
        stdout=None if words[0] == "diff" else subprocess.DEVNULL,
    )
    return time.perf_counter() - start


def first_run() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sources = {"before": folder / "release", "now": ROOT}
        sources["before"].mkdir()
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=sources["before"], check=True)
        seconds = dict.fromkeys(sources, 0.0)
        for _ in range(ROUNDS):  # in turns, so that a busy spell slows both
            for out, source in sources.items():
                seconds[out] += conjcheck(source, folder, "run", "xxz", "--seed", "1", "--out", out)
        before, now = (total / ROUNDS for total in seconds.values())
        print(f"The paper: {now:.1f} s, and {before:.1f} s at {RELEASE} ({before / now:.2f}×)")
        conjcheck(ROOT, folder, "diff", "before/report.json", "now/report.json")
