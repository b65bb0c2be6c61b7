"""Run tox, and say which Pythons really ran. Arguments are versions that must, such as 3.12.

tox skips a missing interpreter and still reports success, even when it ran no test at all.
"""

import configparser
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any


def search_path() -> str:
    """PATH with pyenv's interpreters first: it has shims even for inactive versions."""
    root = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    folders = sorted(map(str, root.glob("versions/3.*/bin")))
    return os.pathsep.join([*folders, os.environ.get("PATH", "")])


def environments() -> list[str]:
    """Those of tox.ini, and one for this Python if it is newer than all of them."""
    configuration = configparser.ConfigParser()
    configuration.read("tox.ini")
    listed = re.split(r"[,\s]+", configuration["tox"]["env_list"])
    return list(dict.fromkeys([*listed, f"py3{sys.version_info.minor}"]))


def versions_tested(journal: dict[str, Any]) -> set[str]:
    return {
        "{}.{}".format(*environment["python"]["version_info"])
        for name, environment in journal.get("testenvs", {}).items()
        if name.startswith("py3") and environment.get("test")
    }


def main(required: list[str]) -> int:
    names = environments()
    with tempfile.TemporaryDirectory() as folder:
        journal = Path(folder, "journal.json")
        command = [sys.executable, "-m", "tox", "run", "-e", ",".join(names)]
        command += ["--skip-missing-interpreters", "true", "--result-json", str(journal)]
        status = subprocess.run(command, env=os.environ | {"PATH": search_path()}).returncode
        tested = versions_tested(json.loads(journal.read_bytes())) if journal.exists() else set()
    listed = [f"3.{name.removeprefix('py3')}" for name in names if name.startswith("py3")]
    print(f"Tested with Python: {', '.join(sorted(tested)) or 'none'}")
    if skipped := [version for version in listed if version not in tested]:
        print(f"Skipped, as not found or not set up: Python {', '.join(skipped)}")
    if missing := [version for version in required if version not in tested]:
        print(f"FAILED: Python {', '.join(missing)} had to run, and did not")
    return status or int(bool(missing) or not tested)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
