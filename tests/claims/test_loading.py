from pathlib import Path

import pytest

from conjcheck.claims.registry import Registry
from conjcheck.errors import UsageError


def trivial(id):
    return f'@claim("{id}")\ndef c(): yield holds(True)\n'


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (trivial("a") + trivial("a"), "mine.py:4: duplicate id 'a', first used at mine.py:2"),
        ("import no_such_module", "mine.py:2: cannot be imported: ModuleNotFoundError"),
        ("\n\ndef f(:", "mine.py:2: cannot be imported: SyntaxError"),
        ("raise SystemExit", "mine.py:2: cannot be imported: SystemExit"),
        ("x = 1", "no claim in mine.py"),
        ("@claim\ndef c(): pass", "a claim needs an id"),
        (trivial("a b"), "may hold only letters"),
        ('@claim("a", sorce="x")\ndef c(): pass', "unknown option 'sorce'; did you mean 'source'"),
        ('@claim("a", x=3)\ndef c(x): pass', "needs a domain, such as x=Generic()"),
        ('@claim("a", x=Generic)\ndef c(x): pass', "x=Generic(...)"),
        ('@claim("a", expect="false")\ndef c(): pass', "'holds' or 'refuted'"),
        ('@claim("a", x=Generic())\ndef c(y): pass', "arguments and the domains"),
        ('@claim("a", z=Generic(count="M"))\ndef c(z): pass', "'M' is not a size"),
        ('@claim("a", z=Generic(count="open(1)"))\ndef c(z): pass', "cannot read the count"),
        ('@claim("a", uses="b")\ndef c(): pass', "a refers to b, which is no known claim"),
        (
            "".join(f'claim("{a}", uses="{b}")(lambda: 0)\n' for a, b in ("ab", "ba")),
            "a uses b uses a",
        ),
        ("Size(least=3, most=2)", "least <= most"),
        ('Size(reach={"float": 3})', "'float'"),
        ("Generic(avoid=[0.5])", "Fraction(1, 2)"),
    ],
)
def test_a_bad_file_gets_one_line(conjcheck, write, source, message):
    run = conjcheck("run", write(source))
    assert run.status == 2
    assert message in run.err
    assert run.err.count("\n") == 1


def test_a_parameter_may_be_named_like_an_option(check):
    source = """
        @claim("c", kind=Generic(), id=Generic(), source=Size(least=1), kind_="lemma")
        def c(kind, id, source):
            yield equal(kind * id, id * kind, left=source)
    """
    result = check(source)
    assert (result.verdict, result.kind, result.source) == ("passed", "lemma", None)


def test_claims_made_in_a_loop_by_a_helper(write):
    write("def make(k):\n    claim(f'k{k}')(lambda: holds(k < 9))", "factory_of_claims.py")
    write("from factory_of_claims import make\nfor k in range(3): make(k)")
    assert list(Registry(["mine.py"]).entries) == ["k0", "k1", "k2"]


def test_a_folder_with_namesakes(write):
    for name in "ab":
        write(f"NAME = '{name}'", f"work/{name}/helping.py")
        write(
            "from helping import NAME\nclaim(NAME)(lambda: holds(True))", f"work/{name}/random.py"
        )
    Path("work/setup.py").write_text("raise SystemExit")
    write("raise SystemExit", "work/.venv/lib.py")
    assert list(Registry(["work", "work/a/random.py"]).entries) == ["a", "b"]


def test_a_package_with_relative_imports(write):
    write("", "my_paper/__init__.py")
    write("NAME = 'relative'", "my_paper/model.py")
    write("from .model import NAME\nclaim(NAME)(lambda: holds(True))", "my_paper/lemmas.py")
    assert list(Registry(["my_paper"]).entries) == ["relative"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_windows_line_ends_and_marks(write, encoding):
    text = Path(write(trivial("é"))).read_text(encoding="utf-8")
    Path("saved.py").write_text(text, encoding=encoding, newline="\r\n")
    assert list(Registry(["saved.py"]).entries) == ["é"]


def test_utf16_is_named(write):
    Path("saved.py").write_text(trivial("a"), encoding="utf-16")
    with pytest.raises(UsageError, match="UTF-16"):
        Registry(["saved.py"])


def test_the_default_target(write):
    assert Registry([]).targets == ["xxz"]
    write(trivial("a"))
    Path("pyproject.toml").write_text('[tool.conjcheck]\ntargets = ["mine.py"]')
    assert list(Registry([]).entries) == ["a"]
