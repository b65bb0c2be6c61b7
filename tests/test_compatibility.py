"""What release 023bab2 made public is still there, with the same arguments."""

import inspect
import json
from importlib import import_module
from pathlib import Path

import pytest

from conjcheck import functions

RELEASE = json.loads((Path(__file__).parent / "fixtures/public-names-023bab2.json").read_bytes())


@pytest.mark.parametrize("module", RELEASE["modules"])
def test_names_and_their_arguments(module):
    found = import_module(module)
    assert RELEASE["modules"][module].keys() <= set(found.__all__)
    for name, arguments in RELEASE["modules"][module].items():
        present = inspect.signature(getattr(found, name)).parameters if arguments else {}
        by_position = [x for x in arguments.split() if not x.endswith("*")]
        named = [x for x, p in present.items() if p.kind is p.POSITIONAL_OR_KEYWORD]
        assert named[: len(by_position)] == by_position, name
        assert {x.rstrip("*") for x in arguments.split()} <= present.keys(), name


def test_functions():
    assert [name for name in RELEASE["functions"].split() if not hasattr(functions, name)] == []


@pytest.mark.parametrize("command", RELEASE["commands"])
def test_commands_and_their_options(conjcheck, capfd, command):
    with pytest.raises(SystemExit):
        conjcheck(command, "--help")
    shown = capfd.readouterr().out
    assert [option for option in RELEASE["commands"][command].split() if option not in shown] == []
