"""Going through a source as TeX does, and telling a subclass what is left to print."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, takewhile
from pathlib import Path

from conjcheck.errors import UsageError
from conjcheck.latex.tex.files import File, Files, our_package
from conjcheck.latex.tex.macros import MOST_TOKENS, Macros, Runaway
from conjcheck.latex.tex.parameters import Macro, Misuse
from conjcheck.latex.tokens import Stream, Token, plain, tokens_of

_INPUTS = {"input", "include", "subfile", "InputIfFileExists", "subfileinclude"}
_IMPORTS = {"import", "subimport", "inputfrom", "subinputfrom", "includefrom", "subincludefrom"}
_PACKAGES = {"documentclass": ".cls", "LoadClass": ".cls"}
_PACKAGES |= {"usepackage": ".sty", "RequirePackage": ".sty"}
#: How a chapter names its main file: for an editor, or for the package subfiles.
_MAIN_FILE = re.compile(
    r"^\s*%\s*!\s*TEX\s+root\s*=\s*(\S.*?)\s*$|^\s*\\documentclass\s*\[(.*?)\]\s*\{subfiles\}",
    re.I | re.M,
)
#: Macros may give this many tokens for each that is typed, so that reading stays linear.
_MOST_GROWTH = 30


class TexReader:
    def __init__(self, files: Files) -> None:
        self.files, self.stream = files, Stream()
        self.macros = Macros(self.stream)
        self.warnings: list[str] = []
        #: How many documents have begun and not ended. A subfile has one of its own.
        self.documents = 0
        self.has_ended = self.is_in_a_package = False
        self._hidden: set[str] = set()
        self._loaded: set[str] = set()
        self._options: set[str] = set()
        self._only: set[str] | None = None
        #: The arguments of each of the source's own environments that is open.
        self._own: list[tuple[str, Sequence[Sequence[Token]]]] = []
        self._typed = 0

    # For a subclass

    def command(self, token: Token) -> bool:
        """It may act on a command before any macro is looked up, and says whether it did."""
        return False

    def knows(self, environment: str) -> bool:
        """Whether it has a meaning for this environment, whatever the source defines."""
        return False

    def passed(self, token: Token) -> None:
        """Told of each token that is left to print, and of environments."""

    def entered(self, token: Token) -> None:
        """Told of the begin and end of an environment that the source defines."""

    def commented(self, text: str, place: str) -> None:
        """Told of each comment."""

    def chose_class(self, name: str) -> None:
        """Told of the document's class."""

    def skipped(self, place: str, cause: str) -> None:
        """Told of a part that cannot be read."""
        raise UsageError(f"{place}: {cause}")

    def misused(self, token: Token, error: Misuse) -> None:
        self.warnings.append(f"{token.place}: \\{token.text} {error}")

    # Reading

    def read_main_file(self) -> None:
        path = self.files.main
        text = self.files.text(path)
        folders = [path.parent]
        if match := _MAIN_FILE.search(text):
            folders += self._read_preamble_of(match[1] or match[2], path)
        self.read_text(text, self.files.shown(path), File(path.resolve(), folders))

    def read_text(self, text: str, shown: str, file: File) -> None:
        self.stream.push(self._tokens(text, shown), file)
        self._run()

    def _tokens(self, text: str, shown: str) -> Iterator[Token]:
        end = Token("char", " ", f"{shown}:{text.count(chr(10)) + 1}", len(text))
        for token in chain(tokens_of(text, shown, self._hidden, self.commented), [end]):
            self._typed += 1
            self.macros.given_in_a_row = 0
            yield token

    def _run(self) -> None:
        for token in self.stream:
            try:
                self._step(token)
            except Misuse as error:
                if self.macros.given > _MOST_GROWTH * (self._typed + MOST_TOKENS):
                    raise UsageError(f"{token.place}: \\{token.text} {Runaway()}") from None
                if isinstance(error, Runaway):
                    self.stream.drop(Macro)
                if not self.is_in_a_package:
                    self.misused(token, error)
            if self.has_ended:
                return

    def _step(self, token: Token) -> None:
        if token.kind == "macro":
            self._command(token)
        elif token.kind == "begin":
            self._begin(token)
        elif token.kind == "end":
            self._end(token)
        elif token.text in ("\\[", "\\]"):
            kind = "begin" if token.text == "\\[" else "end"
            self._step(token._replace(kind=kind, text="equation*"))
        else:
            self._group(token.text == "{", token.text == "}")
            self._print(token)

    def _print(self, token: Token) -> None:
        if not self.is_in_a_package:
            self.passed(token)

    def _group(self, opens: bool, closes: bool) -> None:
        """In a preamble, braces are mostly the arguments of commands that are not known here."""
        if opens and self.documents:
            self.macros.meanings.begin_group()
        if closes and self.documents:
            self.macros.meanings.end_group()

    def _command(self, token: Token) -> None:
        name, stream = token.text, self.stream
        if self.macros.define(token) or self.command(token):
            return
        if name in ("begin", "end"):  # its name was not plain text
            stream.put_back(token._replace(kind=name, text=self._expanded_word(), is_builtin=False))
        elif name in _PACKAGES:
            self._load_packages(token)
        elif name in _INPUTS or name in _IMPORTS:
            self._input(token)
        elif name == "includeonly":
            self._only = {x.strip() for x in self._expanded_word().split(",")}
        elif name == "conjcheck":  # a comment from Markdown, spelt in hexadecimal
            with suppress(ValueError):
                self.commented(bytes.fromhex(stream.word()).decode(), token.place)
        elif name == "excludecomment":
            self._hidden.add(self._expanded_word())
        elif name in ("DeclareOption", "DeclareOptionX"):  # it acts only if the paper asks for it
            option, code = "" if stream.take("*") else stream.word(), stream.argument()
            stream.push(code if option in self._options else [])
        elif name in ("begingroup", "endgroup"):
            self._group(name == "begingroup", name == "endgroup")
        elif not (self.macros.expand(token) or self._as_an_environment(token)):
            self._print(token)

    def _expanded_word(self) -> str:
        return plain(self.macros.expansion(self.stream.argument()))

    def _as_an_environment(self, token: Token) -> bool:
        """To LaTeX, \\equation and \\endequation are \\begin{equation} and its end."""
        name = token.text.removeprefix("end")
        if self.knows(name):
            self._print(token._replace(kind="begin" if name == token.text else "end", text=name))
        return self.knows(name)

    def _begin(self, token: Token) -> None:
        name = token.text
        self._group(opens=True, closes=False)
        self.documents += name == "document"
        macro = self.macros.meaning(token) if f"end{name}" in self.macros.commands else None
        if macro is None or self.knows(name) or name == "document":
            self._print(token)
            return
        self.entered(token)
        self._own.append((name, macro.arguments(self.stream)))
        if any(x.kind == "end" for each in macro.parameters for x in each.marks):
            self.stream.put_back(token._replace(kind="end"))  # it was taken with the content
        self.macros.push(macro, self._own[-1][1], token)

    def _end(self, token: Token) -> None:
        name = token.text
        if not token.is_builtin and self._own and self._own[-1][0] == name:
            self.stream.put_back(token._replace(is_builtin=True))
            closing = self.macros.commands.get(f"end{name}", Macro([]))
            self.macros.push(closing, self._own.pop()[1], token)
            return
        (self.entered if token.is_builtin else self._print)(token)
        self.documents -= name == "document"
        self.has_ended = name == "document" and not self.documents
        self._group(opens=False, closes=True)

    # Files

    @property
    def _folders(self) -> Sequence[Path]:
        files = (x for x in reversed(self.stream.names) if isinstance(x, File))
        return next((x.folders for x in files), [self.files.main.parent])

    def _run_aside(self, tokens: Iterable[Token], name: object) -> None:
        """A package's text is not printed, and what it leaves open ends with it."""
        was_in_one, conditionals = self.is_in_a_package, [*self.macros.conditionals.open]
        self.is_in_a_package, documents, own = True, self.documents, [*self._own]
        with self.stream.alone(tokens, name):
            self._run()
        self.is_in_a_package, self.macros.conditionals.open = was_in_one, conditionals
        self.documents, self._own, self.has_ended = documents, own, False

    def load_our_package(self, name: str) -> bool:
        if (text := our_package(name)) is not None:
            self.macros.are_ours = True
            self._run_aside(tokens_of(text), name)
            self.macros.are_ours = False
        return text is not None

    def _load_packages(self, token: Token) -> None:
        self._options = {x.strip() for x in (self.stream.optional_word() or "").split(",")}
        for name in map(str.strip, self._expanded_word().split(",")):
            file = name + _PACKAGES[token.text]
            if file in self._loaded:
                continue
            self._loaded.add(file)
            if file.endswith(".cls"):
                self.chose_class(name)
            if self.load_our_package(name):
                continue
            found = self.files.candidates(file, self._folders, "")
            if path := next(filter(self.files.may_read, found), None):
                tokens = self._tokens(self.files.text(path), self.files.shown(path))
                self._run_aside(tokens, File(path.resolve(), self._folders))
            elif found:
                self.skipped(token.place, _outside(file))

    def _read_preamble_of(self, name: str, chapter: Path) -> list[Path]:
        """It returns the folder of that main file."""
        found = self.files.candidates(name, [chapter.parent], "", ".tex")[:1]
        for path in (x for x in found if x.resolve() != chapter.resolve()):
            if not self.files.may_read(path):
                self.warnings.append(f"{self.files.shown(chapter)}:1: {_outside(name)}")
                continue
            tokens = self._tokens(self.files.text(path), self.files.shown(path))
            preamble = takewhile(lambda x: (x.kind, x.text) != ("begin", "document"), tokens)
            self._run_aside(preamble, File(path.resolve(), [path.parent]))
            return [path.parent]
        return []

    def _input(self, token: Token) -> None:
        stream, folders = self.stream, [*self._folders]
        if token.text in _IMPORTS:
            stream.take("*")
            base = folders[0] if token.text.startswith("sub") else self.files.main.parent
            folders.insert(0, base / self._expanded_word())
        typed = stream.until("}" if stream.take("{") else " ")
        name = plain(self.macros.expansion(typed)).strip('"')
        if token.text == "include" and self._only is not None and name not in self._only:
            self.warnings.append(f"{token.place}: {name} is left out by \\includeonly")
            return
        found = self.files.candidates(name, folders, ".tex", "")
        if (path := next(filter(self.files.may_read, found), None)) is None:
            if found:
                self.skipped(token.place, _outside(name))
            elif token.text == "InputIfFileExists" or self.is_in_a_package:
                return
            elif self.is_past_the_preamble:
                self.skipped(
                    token.place, f"cannot find {name[:250]}, so its statements are unknown"
                )
            else:  # most likely one of TeX's own files
                self.warnings.append(f"{token.place}: {name} is not beside the paper")
        elif any(isinstance(x, File) and x.path == path.resolve() for x in stream.names):
            raise UsageError(f"{token.place}: {path.name} includes itself")
        else:
            folders = [path.parent, *folders] if token.text.startswith("subfile") else folders
            tokens = self._tokens(self.files.text(path), self.files.shown(path))
            stream.push(tokens, File(path.resolve(), folders))

    @property
    def is_past_the_preamble(self) -> bool:
        return bool(self.documents) or not any(x.endswith(".cls") for x in self._loaded)


def _outside(name: str) -> str:
    return f"{name} is outside the paper's folder, and was not read; --allow names another folder"
