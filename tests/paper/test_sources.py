"""Markdown, notebooks, folders and archives."""

import gzip
import io
import json
import tarfile
import zipfile
from pathlib import Path

import pytest

from conjcheck.errors import UsageError
from conjcheck.latex.tex.files import MOST_TEXT
from conjcheck.paper.sources import archives
from conjcheck.paper.sources.documents import read_document

MAIN = "\\begin{document}\\input{part}\\end{document}"
NOTES = """---
title: $$0 = 1$$
---
# Sums, à la Gauß
It costs $5 or $6, and `$$0 = 2$$` is code, but $a = 1$ is not.
<!-- conjcheck: where n >= 2 -->
$$
b
= 2
+ c\\_1
$$ (label)

    $$0 = 3$$

```python
print("$$0 = 4$$")
```
```{math}
:label: three
c = 3
```
> $$d =
> 4$$

$$\\begin{align} e &= 5 \\end{align}$$
<!-- $$0 = 5$$ -->
::: {#thm-six}
\\[ f = 6 \\]
:::
````{prf:lemma}
```math
g = 7
```
````
"""


def found(path):
    return [(x.place, x.source.replace(" ", "")) for x in read_document(Path(path)).displays]


def test_markdown(write):
    Path("a.md").write_text(NOTES, encoding="utf-8")
    document = read_document(Path("a.md"))
    lines = {7: "b=2+c_1", 18: "c=3", 22: "d=4", 25: "e&=5", 28: "f=6", 31: "g=7"}
    assert found("a.md") == [(f"a.md:{k}", x) for k, x in lines.items()]
    assert "a = 1" in [x.source for x in document.inlines]
    assert [(x.text.strip(), x.place) for x in document.comments] == [("where n >= 2", "a.md:6")]
    assert [x.title for x in document.passages] == ["Theorem", "Lemma"]
    assert document.warnings == []


@pytest.mark.parametrize("ends", ["\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("name", ["a.md", "a.ipynb"])
def test_however_it_was_saved(write, name, encoding, ends):
    cells = [{"cell_type": "markdown", "source": NOTES.splitlines(keepends=True)}]
    text = NOTES if name == "a.md" else json.dumps({"cells": cells}, indent=1, ensure_ascii=False)
    Path(name).write_bytes(text.encode())
    clean = found(name)
    Path(name).write_bytes(text.replace("\n", ends).encode(encoding))
    assert found(name) == clean != []


def test_a_notebook_names_the_cell(conjcheck):
    sources = [
        ("markdown", r"$\def\two{2}$"),
        ("code", "$$0 = 1$$"),
        ("markdown", "So\n$$1+1=\\two+1$$"),
    ]
    cells = [{"cell_type": kind, "source": text} for kind, text in sources]
    Path("a.ipynb").write_text(json.dumps({"cells": cells}))
    assert "a.ipynb:cell 3:2: refuted" in conjcheck("audit", "a.ipynb").out
    (row,) = json.loads(Path("reports/latest/report.json").read_text(encoding="utf-8"))["displays"]
    assert (row["file"], row["cell"], row["line"]) == ("a.ipynb", 3, 2)


def test_a_broken_notebook(write):
    Path("a.ipynb").write_text('{\n"cells": [')
    with pytest.raises(UsageError, match=r"a\.ipynb:2: not a notebook"):
        found("a.ipynb")


def test_a_folder_has_one_main_file_or_names_the_candidates(write):
    Path("p").mkdir()
    Path("p/main.tex").write_text(MAIN)
    Path("p/part.tex").write_text("$$a$$")
    assert found("p") == [("p/part.tex:1", "a")]
    Path("p/old.tex").write_text(MAIN)
    with pytest.raises(UsageError, match=r"main\.tex, old\.tex"):
        found("p")


def test_a_zip(write):
    with zipfile.ZipFile("p.zip", "w") as packed:
        for name, text in {"p/main.tex": MAIN, "p/part.tex": "$$a$$", "../out.tex": ""}.items():
            packed.writestr(name, text)
    assert found("p.zip") == [("p.zip/p/part.tex:1", "a")]
    assert "../out.tex" in read_document(Path("p.zip")).warnings[0]


def test_a_link_in_a_tar_is_not_followed(write):
    Path("secret.tex").write_text("$$a$$")
    main, link = tarfile.TarInfo("main.tex"), tarfile.TarInfo("part.tex")
    main.size, link.type, link.linkname = (
        len(MAIN),
        tarfile.SYMTYPE,
        str(Path("secret.tex").resolve()),
    )
    with tarfile.open("p.tar.gz", "w:gz") as tar:
        tar.addfile(main, io.BytesIO(MAIN.encode()))
        tar.addfile(link)
    document = read_document(Path("p.tar.gz"))
    assert (document.displays, document.is_whole) == ([], False)


def test_a_single_compressed_file(write):
    Path("p.gz").write_bytes(gzip.compress(b"$$a$$"))
    assert found("p.gz") == [("p.gz/main.tex:1", "a")]


def test_what_is_too_large_is_refused(write, monkeypatch):
    monkeypatch.setattr(archives, "MOST_BYTES", 2**20)
    with zipfile.ZipFile("p.zip", "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("main.tex", " " * 2**21)
    Path("a.tex").write_text(" " * (MOST_TEXT + 1))
    for name, limit in (("p.zip", "1 MB"), ("a.tex", "10 MB")):
        with pytest.raises(UsageError, match=limit):
            found(name)


@pytest.mark.parametrize(
    "text",
    [
        '??? note "Proof"\n\n    So\n\n    $$a$$',
        "---\n\n$$a$$\n\n---\n",
        "The shell has $$ for that.\n\nSo $$a$$",
        "In US$ it is low.\n$$\na\n$$",
        "<del>$$b$$</del> <code>$$c$$</code>\n\n[//]: # ($$d$$)\n\n$$a$$",
    ],
)
def test_no_display_is_lost_or_invented(write, text):
    Path("a.md").write_text(text)
    assert [source for _, source in found("a.md")] == ["a"]
