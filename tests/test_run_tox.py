import runpy
from pathlib import Path

TOOL = runpy.run_path(str(Path(__file__).parent.parent / "tools" / "run_tox.py"))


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
    assert TOOL["versions_tested"](journal) == {"3.11"}
