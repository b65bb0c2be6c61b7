"""Markdown as LaTeX, line for line, so that a place in one is the same place in the other.

markdown-it finds the blocks: code, headings, lists and tables. Formulas are found in the raw text,
since a line of one may look like a list or a quotation.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.token import Token

from conjcheck.latex.outline import DISPLAYS

_FRONT_MATTER = re.compile(r"\A---\n[\w#].*?\n(---|\.\.\.)$", re.S | re.M)
#: The directives of MyST and the blocks of Quarto, by how their names begin.
_PASSAGES = {"theorem": "thm", "lemma": "lem", "proposition": "prp", "corollary": "cor"}
_PASSAGES |= {"conjecture": "cnj", "definition": "def", "example": "exm", "proof": "proof"}
_WITH_PROSE = re.compile(r"\{(prf:|note|tip|hint|admonition|important|exercise|solution|warning)")
_COLONS = re.compile(r"\s*:{3,}\s*(.*)")
#: Within a paragraph.
_ON = r"(?:[^\n]|\n(?![ \t]*\n))"
_PIECE = re.compile(
    rf"""
      <!--(?P<comment>[\s\S]*?)-->
    | (?:\{{math\}}|\$)`(?P<quoted>[^`]+)`\$?
    | (?P<dead>(?P<ticks>`+){_ON}{{1,2000}}?(?P=ticks)|~~{_ON}{{1,2000}}?~~|\\\$|\]\([^)\s]*\)
        | <(?P<tag>del|s|strike|code|kbd)>{_ON}{{0,2000}}?</(?P=tag)> | (?m:^)\[//\]:.*)
    | \$\$(?P<display>[ \t]*\n(?:[^$]|\$(?!\$)){{0,20000}}+|[^$](?:(?!\$\$){_ON}){{0,20000}}+)
      \$\$(?:[ ]*(?:\([\w:-]+\)|\{{\#[^}}\n]*\}}))?
    | \\\\?\[(?P<bracketed>{_ON}{{1,5000}}?)\\\\?\]
    | (?P<environment>\\begin\{{(?P<name>[A-Za-z]+\*?)\}}[\s\S]{{0,20000}}?\\end\{{(?P=name)\}})
    | \\\\?\((?P<round>{_ON}{{1,2000}}?)\\\\?\)
    | \$(?!\d[\d.,]*\s[^$]*\s\$)(?P<inline>(?:\\.|(?![$`]){_ON}){{1,2000}}+)\$(?!\d|\$\s)
    | (?P<other>[^<{{$`~\\\]\n]+|[\s\S])
    """,
    re.VERBOSE,
)
_MARKUP = re.compile(r"[\\{}%$&#_^~*>]")
_WHOLE_DISPLAY = re.compile(r"\s*\\begin\{(\w+)\*?\}")


def _dollar_block(state: StateBlock, first: int, end: int, silent: bool) -> bool:
    """A rule for markdown-it, so that the + that begins a line of a display begins no list."""
    lines = (state.src[state.bMarks[k] : state.eMarks[k]].strip() for k in range(first, end))
    opening = next(lines)
    if state.is_code_block(first) or not opening.startswith("$$") or opening.count("$$") > 1:
        return False
    closing = next((k for k, x in enumerate(lines, first + 1) if "$$" in x), None)
    if closing is not None and not silent:
        state.line = closing + 1
    return closing is not None


_PARSER = MarkdownIt("commonmark").enable("table").disable("inline")
_PARSER.block.ruler.before("fence", "dollars", _dollar_block, {"alt": ["paragraph"]})


def as_latex(text: str) -> str:
    blocks = _Blocks(_FRONT_MATTER.sub(lambda match: _line_ends(match[0]), text))
    return "".join(blocks.with_formulas())


class _Blocks:
    def __init__(self, text: str) -> None:
        self._lines = text.split("\n")
        #: By line: the LaTeX that goes before it and after it.
        self._before = [""] * len(self._lines)
        self._after = [""] * len(self._lines)
        self._code: set[int] = set()
        self._rows: set[int] = set()
        self._colon_fences()
        self._admonitions()
        for token in _PARSER.parse("\n".join(self._lines)):
            if token.map is not None:
                self._block(token, token.map[0], min(token.map[1], len(self._lines)))

    def _colon_fences(self) -> None:
        """They hold Markdown, unless they are a formula."""
        opened: list[str] = []
        for k, line in enumerate(self._lines):
            if (match := _COLONS.fullmatch(line)) is None:
                if opened and re.match(r"\s*:[\w-]+:", line):  # an option of the directive
                    self._lines[k] = ""
            elif match[1] == "{math}":
                self._lines[k] = "$$"
                opened.append("$$")
            elif match[1]:
                self._lines[k] = ""
                opened.append(passage := _passage(match[1]))
                self._before[k] = f"\\begin{{{passage}}}" * bool(passage)
            elif opened:
                passage = opened.pop()
                self._lines[k] = "$$" * (passage == "$$")
                self._before[k] = f"\\end{{{passage}}}" * (passage not in ("", "$$"))

    def _admonitions(self) -> None:
        """What MkDocs indents under !!! or ??? is no code."""
        is_within = False
        for k, line in enumerate(self._lines):
            if is_within and line.startswith(("    ", "\t")):
                self._lines[k] = line.removeprefix("    ").removeprefix("\t")
            elif line.strip():
                is_within = line.startswith(("!!!", "???"))
                self._lines[k] = "" if is_within else line

    def _block(self, token: Token, first: int, end: int) -> None:
        if token.type == "fence":
            self._replace(first, end, _fence(token))
        elif token.type == "code_block":
            self._code.update(range(first, end))
        elif token.type == "html_block" and re.match(r"\s*<(pre|script|style)", token.content):
            self._replace(first, end, "")
        elif token.type == "heading_open" and token.markup.startswith("#"):
            self._before[first] += "\\section " if len(token.markup) < 3 else "\\par "
        elif token.type == "list_item_open":
            self._before[first] += "\\item "
        elif token.type == "table_open":
            self._before[first] += "\\begin{tabular}{}"
            self._replace(first + 1, first + 2, "%")
            self._after[end - 1] = "\\\\ \\end{tabular}"
            self._rows.update(range(first, end))
            for k in range(first, end):
                self._lines[k] = re.sub(r"^\s*\||(?<!\\)\|\s*$", "", self._lines[k])
                self._lines[k] = self._lines[k].replace("\\|", "|")
                self._after[k] = self._after[k] or "\\\\" * (k != first + 1)

    def _replace(self, first: int, end: int, latex: str) -> None:
        lines = latex.split("\n")
        for k in range(first, end):
            self._lines[k] = ""
            self._before[k] += lines[k - first] if k - first < len(lines) else ""

    def with_formulas(self) -> Iterator[str]:
        text, line, position = "\n".join(self._lines) + "\n", 0, 0
        yield self._before[0]
        while match := _PIECE.match(text, position):
            if line in self._code and match[0] != "\n":  # indented, and in no formula
                position = text.index("\n", position)
                continue
            position = match.end()
            if match[0] == "\n":
                yield self._after[line] + "\n" + "".join(self._before[line + 1 : line + 2])
            elif match["other"] is not None:
                words = _MARKUP.sub(" ", match[0])
                yield words.replace("|", "&") if line in self._rows else words
            else:
                yield _piece(match, is_quoted=self._lines[line].lstrip().startswith(">"))
            line += match[0].count("\n")


def _piece(match: re.Match[str], *, is_quoted: bool) -> str:
    """With as many line ends as it had."""
    kind = match.lastgroup or ""
    content = re.sub(r"\n[ >]*", "\n", match[kind]) if is_quoted else match[kind]
    if kind == "comment" and content.strip().startswith("conjcheck"):
        # A comment of TeX's would take the rest of the line.
        return f"\\conjcheck{{{' '.join(content.split()).encode().hex()}}}{_line_ends(content)}"
    if kind in ("comment", "dead"):
        return " " + _line_ends(content)
    if kind == "environment":
        return _formula(content)
    if kind == "bracketed" and not re.search(r"[=\\^<>]", content):  # brackets that were escaped
        return _MARKUP.sub(" ", content)
    if kind in ("display", "bracketed"):
        return _display(content)
    return f"\\({_formula(content)}\\)"


def _display(content: str) -> str:
    """MathJax lets an align stand within dollars, and TeX does not."""
    match = _WHOLE_DISPLAY.match(content)
    return _formula(content) if match and match[1] in DISPLAYS else f"\\[{_formula(content)}\\]"


def _formula(content: str) -> str:
    """Without the escapes that keep Markdown's emphasis out of it, and without empty lines."""
    content = re.sub(r"(?<!\\)\\([_*])", r"\1", content)
    content = re.sub(r"(?<!\\)%[^\n]*\Z", "", content)
    return re.sub(r"\n[ \t]*(?=\n)", "\n%", content)


def _fence(token: Token) -> str:
    name = token.info.strip()
    content = re.sub(r"(?m)^\s*:[\w-]+:.*$", lambda match: _line_ends(match[0]), token.content)
    if name.startswith(("{math}", "{=latex}")) or name == "math":
        return _display(f"\n{content}")
    if not _WITH_PROSE.match(name):
        return ""
    passage, latex = _passage(name), as_latex(content.removesuffix("\n"))
    return f"\\begin{{{passage}}}\n{latex}\\end{{{passage}}}" if passage else f"\n{latex}"


def _passage(name: str) -> str:
    """The environment for {prf:theorem}, {#thm-binomial} or {.proof}, if there is one."""
    word = match[1] if (match := re.match(r"\{?\s*(?:prf:|[#.])?(\w+)", name)) else ""
    return next((long for long, short in _PASSAGES.items() if word in (long, short)), "")


def _line_ends(text: str) -> str:
    return "\n" * text.count("\n")
