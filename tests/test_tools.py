import runpy
from pathlib import Path

TOOLS = Path(__file__).parent.parent / "tools"


def test_only_a_python_that_ran_the_tests_counts():
    def environment(minor, **more):
        return {"python": {"version_info": [3, minor, 0, "final", 0]}, **more}

    journal = {
        "testenvs": {
            "lint": environment(12, test=[{"retcode": 0}]),
            "py311": environment(11, test=[{"retcode": 0}]),
            "py312": environment(12),
            "py314": {"result": {"success": True}},
        }
    }
    assert runpy.run_path(str(TOOLS / "run_tox.py"))["versions_tested"](journal) == {"3.11"}


def test_the_generated_files_are_up_to_date(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert runpy.run_path(str(TOOLS / "write_generated.py"))["main"](check=True) == 0
