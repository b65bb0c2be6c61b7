from pathlib import Path

import pytest

from conjcheck.engine.options import Options
from conjcheck.paper.audit import Audit
from conjcheck.paper.side_file import Side
from conjcheck.paper.sources.documents import read_document
from conjcheck.paper.text.walk import Walk
from conjcheck.paper.trial.trial import try_question

OPTIONS = Options(seed=1, profile_name="quick")


@pytest.fixture
def paper(write):
    """It writes a paper with this text, and gives its name."""

    def paper(text):
        source = f"\\begin{{document}}\n{text}\n\\end{{document}}\n"
        Path("paper.tex").write_text(source, encoding="utf-8")
        return "paper.tex"

    return paper


@pytest.fixture
def items(paper):
    """The first stage alone."""
    return lambda text: list(Walk(read_document(Path(paper(text))), Side()).items())


@pytest.fixture
def audited(paper):
    """All three stages, in this process."""

    def start(question, id):
        return lambda: try_question(question, id, OPTIONS)

    return lambda text: Audit().add(read_document(Path(paper(text))), Side(), start)
