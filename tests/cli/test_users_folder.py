"""What else lies in a folder of claims, and how it was saved."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import flint
import pytest

import conjcheck as package
from conjcheck.discovery import claim_files
from conjcheck.places import relative
from conjcheck.report import wording

TRUE = '@claim("c", x=Generic())\ndef c(x): yield equal(x + x, 2 * x)'
FALSE = '@claim("c", x=Generic())\ndef c(x): yield equal(x + x, x)'
QUICK = ["--arithmetic", "modular", "--jobs", "1"]


@pytest.mark.parametrize(
    ("name", "text", "is_taken"),
    [
        ("a.py", "import conjcheck as cj\n@cj.claim('a')\ndef a(): ...", True),
        ("a.py", "from conjcheck import claim as lemma\n@lemma('a')\ndef a(): ...", True),
        ("a.py", "print('disclaimer')", False),
        ("setup.py", "setup(install_requires=['conjcheck'])", False),
        ("a.py", "import conjcheck\nprint(conjcheck.check('1 = 1'))", False),
        ("env/lib/a.py", "from conjcheck import claim\n@claim('a')\ndef a(): ...", False),
    ],
)
def test_only_files_that_make_claims_are_imported(tmp_path, name, text, is_taken):
    (tmp_path / "env/conda-meta").mkdir(parents=True)
    (tmp_path / "env/lib").mkdir()
    (tmp_path / name).write_text(text)
    assert list(claim_files(tmp_path)) == [tmp_path / name] * is_taken


def test_files_named_like_pythons_own_do_no_harm(conjcheck, write):
    for name in ("operator", "math", "types", "random"):
        Path(f"{name}.py").write_text("raise SystemExit(9)")
    assert conjcheck("run", write(TRUE), *QUICK).status == 0


def test_a_code_page_matters_only_in_a_formula(conjcheck, write):
    text = '# Pólya\n[[claim]]\nid = "a"\ntitle = "Gödel"\nstatement = "1 = 1"\n'
    Path("old.toml").write_bytes(text.encode("cp1252"))
    run = conjcheck("run", "old.toml", "--jobs", "1")
    assert (run.status, run.claims()["a"]["title"]) == (0, "Gödel")
    assert "old.toml:1" in run.err
    Path("older.toml").write_bytes(text.replace("1 = 1", "2 × 2 = 4").encode("cp1252"))
    run = conjcheck("run", "older.toml")
    assert run.status == 2 and "older.toml:5" in run.err


def test_damaged_and_foreign_files_among_the_reports(conjcheck, write):
    Path("reports/latest").mkdir(parents=True)
    Path("reports/latest/stale.txt").write_text("mine")
    assert conjcheck("run", write(FALSE), *QUICK).status == 1
    assert not Path("reports/latest/stale.txt").exists()
    assert [each.read_text() for each in Path("reports").glob("*/stale.txt")] == ["mine"]
    (saved,) = Path("reports/counterexamples").iterdir()
    saved.write_text("[" * 100_000)
    run = conjcheck("run", "mine.py", *QUICK)
    assert run.status == 1 and "Traceback" not in run.err
    assert "code" in run.out and "yield equal(x + x, x)" in run.out


def test_pytest_follows_an_alias_and_the_settings(write):
    Path("late.py").write_text(
        "import conjcheck as cj\n@cj.claim('late', N=cj.Size(1))\ndef late(N): yield cj.holds(N < 30)"
    )
    Path("pyproject.toml").write_text('[tool.conjcheck]\nsizes = "29..30"')
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:hypothesispytest"]
    assert "1 failed" in subprocess.run(command, capture_output=True, text=True).stdout


def test_two_threads_leave_the_precision_as_it_was():
    before = flint.ctx.prec
    with ThreadPoolExecutor(2) as pool:
        results = pool.map(package.check, ["sin(2*x) = 2*sin(x)*cos(x)", "exp(x) = 1 + x"] * 2)
    assert [result.verdict for result in results] == ["proved", "refuted"] * 2
    assert flint.ctx.prec == before


def test_what_windows_needs(monkeypatch):
    def across_drives(path):
        raise ValueError("path is on mount 'D:', start on mount 'C:'")

    with monkeypatch.context() as patch:
        patch.setattr("os.path.relpath", across_drives)
        patch.setattr("sys.platform", "win32")
        path, line = relative(Path("D:/a.py")), wording.command_line(["check", "x^2 < 1", r"C:\a"])
    assert (path, line) == (Path("D:/a.py"), r'check "x^2 < 1" C:\a')


@pytest.mark.parametrize(
    "text",
    [
        "from prelude import *\n@claim('a')\ndef a(): ...",
        "cj = pytest.importorskip('conjcheck')\n@cj.claim('a')\ndef a(): ...",
        "from conjcheck import equal\n@paper.lemma('a')\ndef a(): yield equal(1, 2)",
    ],
)
def test_claims_made_in_roundabout_ways_are_found(tmp_path, text):
    (tmp_path / "a.py").write_text(text)
    (tmp_path / "script.py").write_text("from conjcheck import *\nfor claim in 'ab': print(claim)")
    assert list(claim_files(tmp_path)) == [tmp_path / "a.py"]


def test_each_folder_keeps_its_own_late_helper(conjcheck, write):
    for folder, factor in (("a", 2), ("b", 1)):
        write(
            f'@claim("{folder}")\ndef c():\n    import late\n    yield equal(late.K, 1)',
            f"{folder}/c.py",
        )
        Path(folder, "late.py").write_text(f"K = {factor}")
    claims = conjcheck("run", ".", "--jobs", "1").claims()
    assert (claims["a"]["verdict"], claims["b"]["verdict"]) == ("refuted", "proved")
