"""The examples of the README and of the manual are run, page by page, and must show what they say.

- A block whose first line is a comment with a file name, such as `# mine.py`, is saved as that file.
- In a `console` block, each `$` line is run. The lines after it must be in its output, in order.
  A … in them stands for any text.
- A `pycon` block is a doctest, and any other `python` block is executed.
- `make`, `pip` and `tox` install things, and it is they that run these tests. So for them the test only
  checks that the target or the extra exists, and runs the `commands` of a tox.ini itself.
"""

import configparser
import doctest
import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"[#%] ([\w-]+\.\w+)\n")


def text_of(page):
    return page.read_text(encoding="utf-8")


def output_of(command, conjcheck):
    program, *words = shlex.split(command)
    if program == "pytest":
        return subprocess.run(
            [sys.executable, "-m", "pytest", *words], capture_output=True, text=True
        ).stdout
    assert program == "conjcheck"
    run = conjcheck(*words, *(["--seed", 1] if words[0] in ("check", "run") else []))
    return run.out + run.err


def assert_shows(output, expected):
    lines = iter(output.splitlines())
    for line in expected:
        pattern = ".*".join(map(re.escape, line.split("…")))
        assert any(re.fullmatch(pattern, x) for x in lines), f"{line}\nis not in\n{output}"


def assert_can_be_run(command):
    program, *words = shlex.split(command, comments=True)
    if program == "make":
        subprocess.run(["make", "--dry-run", *words], cwd=ROOT, check=True, capture_output=True)
    else:
        assert [program, words[0]] == ["pip", "install"]
        extras = tomllib.loads(text_of(ROOT / "pyproject.toml"))["project"]["optional-dependencies"]
        assert {*re.findall(r"\w+", words[1])} <= extras.keys()


def run_the_commands_of_tox(conjcheck):
    settings = configparser.ConfigParser()
    settings.read("tox.ini")
    for command in settings["testenv"]["commands"].strip().splitlines():
        output = output_of(command.format(env_name="py311"), conjcheck)
        assert_shows(output, ["PASS … claims as expected …"])


@pytest.mark.parametrize(
    "page", [x for x in PAGES if "```console" in text_of(x)], ids=lambda page: page.name
)
def test_the_examples_of_a_page(page, conjcheck):
    shutil.copytree(ROOT / "examples", "examples")
    for language, block in BLOCK.findall(text_of(page)):
        if name := FILE_NAME.match(block):
            Path(name[1]).write_text(block, encoding="utf-8")
            if name[1] == "tox.ini":
                run_the_commands_of_tox(conjcheck)
        elif language == "console":
            for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
                command, *expected = example.splitlines()
                assert expected, command
                assert_shows(output_of(command, conjcheck), expected)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(block, {}, page.name, None, 0)
            assert doctest.DocTestRunner().run(example).failed == 0
        elif language == "python":
            exec(block, {})
        elif language == "sh" and page.name in ("README.md", "tutorial.md"):
            for command in block.splitlines():
                assert_can_be_run(command)


def test_a_wrong_verdict_in_the_manual_would_be_noticed():
    assert_shows("a\nPASS proved. By 3 steps.", ["PASS proved. By … steps."])
    with pytest.raises(AssertionError):
        assert_shows("PASS passed. By 3 steps.", ["PASS proved. By … steps."])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", text_of(page)))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in titles]
