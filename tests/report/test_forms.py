import json
import re
from html.parser import HTMLParser
from pathlib import Path

import jsonschema
import pytest
from junitparser import JUnitXml
from markdown_it import MarkdownIt

from conjcheck.errors import UsageError
from conjcheck.report import files, json_form
from conjcheck.report.mathml import typeset
from conjcheck.results import Report

FIXTURE = Path(__file__).parent.parent / "fixtures" / "schema-1.json"
NASTY = "<script>alert(1)</script></style> ]]> a|b *c* [d](e) \x07\x1b[31m \ud800 end"


@pytest.fixture
def report(check):
    claims = [
        check(
            f'@claim("{id}", kind={NASTY!r}, source={NASTY!r}, '
            f"statement={NASTY!r}, notes={NASTY!r}, x=Generic())\n"
            f"def c(x):\n    {body}\n",
            "modular",
        )
        for id, body in {
            "true": "yield equal(x, x)",
            "false": f"yield equal(x * 10**5000, x, why={NASTY!r})",
            "broken": f"raise ValueError({NASTY!r}, __file__)",
            "empty": "return",
        }.items()
    ]
    made = Report(
        seed=1,
        started="2030-01-01T00:00:00+00:00",
        seconds=1.0,
        targets=["."],
        options={"profile": "default"},
        versions={},
        claims=claims,
        claim_seconds={},
    )
    files.write(made, files.prepare_folder(Path("out")), latex=True)
    return made


def text_of(name):
    return Path("out", name).read_text(encoding="utf-8")


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.texts.append(data)


def test_json_keeps_everything(report):
    assert json_form.read(Path("out/report.json")) == report
    assert report.claims[1].witness.left == "1" + "0" * 5000


def test_json_meets_the_published_schema(report):
    schema = json.loads(Path(files.__file__).with_name("report.schema.json").read_bytes())
    jsonschema.validate(json.loads(text_of("report.json")), schema)
    jsonschema.validate(json.loads(FIXTURE.read_bytes()), schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(
            json.loads(text_of("report.json").replace('"passed"', '"fine"')), schema
        )


def test_a_schema_1_report_renders_without_its_claims(conjcheck):
    assert conjcheck("report", FIXTURE, "--out", "again").status == 0
    assert json_form.read(Path("again")) == json_form.read(FIXTURE)
    assert "multiplied by" in Path("again/report.md").read_text(encoding="utf-8")


def test_text_stays_text_in_latex(report):
    table = text_of("report.tex")
    assert table.isascii() and "<script>" not in table
    assert table.count(r"\tabularnewline") == 4


@pytest.mark.parametrize(
    "latex",
    [
        r"\text{<script>alert(1)</script>}",
        r"\text{&#x3c;img src=x onerror=alert(1)&#x3e;}",
        r"\href{javascript:alert(1)}{x}",
        r'\style{color:red" onclick="x}{y} \class{a}{b}',
        r"$a$ <b>bold</b> $c$",
    ],
)
def test_markup_inside_latex_stays_text(latex):
    html = str(typeset(latex))
    assert all(tag.startswith("m") or tag in ("wbr", "code") for tag in Page(html).tags)
    assert not re.search(r"<[^>]* (href|style|on\w+)=", html)


@pytest.mark.parametrize("latex", [r"\frac{1}{", r"\unknown{x}", "$x", r"\def\a{\a}\a"])
def test_latex_that_cannot_be_typeset_is_shown_as_source(latex):
    assert typeset(latex) == f'<code class="latex">{latex}</code>'


def test_junit_loads_and_counts_undecided_as_no_pass(report):
    (suite,) = JUnitXml.fromfile("out/junit.xml")
    assert (suite.tests, suite.failures, suite.errors) == (4, 1, 2)
    assert [case.name for case in suite if case.is_passed] == ["true"]


def test_text_stays_text_in_html(report):
    page = Page(text_of("report.html"))
    assert "alert(1)" not in page.texts
    assert any("<script>alert(1)</script></style> ]]> a|b" in text for text in page.texts)
    assert "0" * 1000 not in text_of("report.html")


def test_text_stays_text_in_markdown(report):
    page = Page(MarkdownIt().enable("table").render(text_of("report.md")))
    assert not {"script", "em", "a"} & set(page.tags)
    assert any("<script>alert(1)</script></style> ]]> a|b *c* [d](e)" in t for t in page.texts)


@pytest.mark.parametrize(
    "name", ["report.json", "report.html", "report.md", "junit.xml", "report.tex"]
)
def test_no_control_character_or_absolute_path(report, name):
    assert "\x1b" not in text_of(name)
    assert str(Path.cwd()) not in text_of(name)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"schema": 99}, "upgrade"),
        ({"claims": [{}]}, r"claims\[0\] lacks 'id'"),
        ({"seed": "x"}, "report.seed"),
    ],
)
def test_a_foreign_report_is_refused(report, change, message):
    Path("other.json").write_text(json.dumps(json.loads(text_of("report.json")) | change))
    with pytest.raises(UsageError, match=message):
        json_form.read(Path("other.json"))
