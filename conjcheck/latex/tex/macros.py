"""Defining macros and expanding them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from conjcheck.latex.tex import parameters
from conjcheck.latex.tex.conditionals import Conditionals
from conjcheck.latex.tex.meanings import Meanings
from conjcheck.latex.tex.parameters import Macro, Misuse, Parameter
from conjcheck.latex.tokens import Stream, Token, plain

DEEPEST, MOST_TOKENS = 200, 100_000
_NEW_COMMAND = {"newcommand", "renewcommand", "providecommand", "DeclareRobustCommand"}
_XPARSE = {
    f"{verb}{noun}"
    for verb in ("New", "Renew", "Provide", "Declare")
    for noun in ("DocumentCommand", "ExpandableDocumentCommand", "DocumentEnvironment")
}


class Runaway(Misuse):
    def __init__(self) -> None:
        super().__init__(
            f"expands without end: macros may be nested {DEEPEST} deep, and give "
            f"{MOST_TOKENS:,} tokens"
        )


class Macros:
    def __init__(self, stream: Stream) -> None:
        self._stream, self.meanings = stream, Meanings()
        self.commands = self.meanings.commands
        self.conditionals = Conditionals(stream, self.meanings, self._next_expanded)
        #: Whether what is being defined is from one of our own packages.
        self.are_ours = False
        #: The tokens that macros have given in all, and since the source was last read from.
        self.given = self.given_in_a_row = 0
        self._is_global, self._nesting = False, 0

    def meaning(self, token: Token) -> Macro | None:
        macro = None if token.is_builtin else self.commands.get(token.text)
        return macro if macro is not None and self.meanings.can_follow(macro) else None

    def expand(self, token: Token) -> bool:
        """Replace a command by what it stands for, and say whether that could be done."""
        self._nesting += 1
        try:
            if self._nesting > DEEPEST // 4:  # each level takes several of Python's
                raise Runaway
            return self._expand(token)
        finally:
            self._nesting -= 1

    def _expand(self, token: Token) -> bool:
        stream = self._stream
        if token.kind != "macro":
            return False
        if (macro := self.meaning(token)) is not None:
            self.push(macro, macro.arguments(stream), token)
        elif token.text == "expandafter":
            first, second = next(stream, None), next(stream, None)
            if second is not None and not self.expand(second):
                stream.put_back(second)
            stream.push([first] if first else [])
        elif token.text == "csname":
            stream.put_back(token._replace(text=self.conditionals.name(), is_builtin=False))
        elif token.text == "string" and (following := next(stream, None)) is not None:
            stream.push([token._replace(kind="char", text=x) for x in plain([following])])
        else:
            return self.conditionals.handle(token)
        return True

    def push(self, macro: Macro, arguments: Sequence[Sequence[Token]], at: Token) -> None:
        body = macro.filled(arguments, at)
        self.given += len(body) + 1
        self.given_in_a_row += len(body) + 1
        if self.given_in_a_row > MOST_TOKENS or self._stream.depth > DEEPEST:
            raise Runaway
        self._stream.push(body, macro)

    def _next_expanded(self) -> Token | None:
        for token in self._stream:
            if token.kind == "macro" and token.text == "noexpand":
                return next(self._stream, None)
            if not self.expand(token):
                return token
        return None

    def expansion(self, tokens: Iterable[Token]) -> list[Token]:
        """With every macro replaced, as \\edef does it."""
        with self._stream.alone(tokens):
            return [*iter(self._next_expanded, None)]

    def define(self, token: Token) -> bool:
        """Act on a definition, and say whether this was one."""
        name, stream = token.text, self._stream
        if name == "global":
            self._is_global = True
            return True
        if name in _NEW_COMMAND:
            stream.take("*")
            defined, taken = self._name(), parameters.of_newcommand(stream)
            self._keep(defined, Macro(stream.argument(), taken), name)
        elif name in ("def", "gdef", "edef", "xdef"):
            self._is_global |= name in ("gdef", "xdef")
            defined, (taken, prefix) = self._name(), parameters.of_def(stream.until("{"))
            body = self.expansion(stream.until("}")) if name[0] in "ex" else stream.until("}")
            self._keep(defined, Macro(body, taken, prefix), name)
        elif name in ("newenvironment", "renewenvironment", "NewEnviron", "RenewEnviron"):
            self._new_environment(name)
        elif name in _XPARSE:
            self._by_xparse(name)
        elif name == "let":
            self._let()
        elif name == "newif":
            self._new_switch(self._name(), token)
        else:
            return False
        self._is_global = False
        return True

    def _name(self) -> str:
        return self._stream.word().strip("{} ").lstrip("\\")

    def _keep(self, name: str, macro: Macro, command: str = "") -> None:
        if not (command.lower().startswith("provide") and name in self.commands):
            macro = replace(macro, is_ours=True) if self.are_ours else macro
            self.meanings.define(name, macro, is_global=self._is_global)

    def _new_environment(self, command: str) -> None:
        stream = self._stream
        stream.take("*")
        name, taken, opening = stream.word(), parameters.of_newcommand(stream), stream.argument()
        if command.endswith("Environ"):  # its content is a last argument, named \BODY
            taken.append(Parameter("until", [Token("end", name, "")]))
            number = [Token("char", x, "") for x in ("#", str(len(taken)))]
            opening = [y for x in opening for y in (number if x.text == "BODY" else [x])]
        self._keep(name, Macro(opening, taken))
        self._keep(f"end{name}", Macro([] if command.endswith("Environ") else stream.argument()))

    def _by_xparse(self, command: str) -> None:
        stream, is_environment = self._stream, command.endswith("Environment")
        name, specification, body = self._name(), stream.argument(), stream.argument()
        if is_environment:
            self._keep(f"end{name}", Macro(stream.argument()), command)
        try:
            taken = [*parameters.of_xparse(specification, name * is_environment)]
        except Misuse:  # it stays unknown, and says so where it is used
            self.meanings.define(name, None)
        else:
            self._keep(name, Macro(body, taken), command)

    def _let(self) -> None:
        name = self._name()
        self._stream.take("=")
        argument = self._stream.argument()
        if len(argument) != 1:
            return
        (token,) = argument
        macro = None if token.is_builtin or token.kind != "macro" else self.commands.get(token.text)
        if macro is None and token.text in ("relax", "undefined", "@undefined"):
            self.meanings.define(name, None, is_global=self._is_global)  # to make room for another
        else:
            self._keep(name, macro or Macro([token._replace(is_builtin=True)]))

    def _new_switch(self, name: str, at: Token) -> None:
        def command(text: str) -> Token:
            return at._replace(text=text, is_builtin=text != name)

        self._keep(name, Macro([command("iffalse")]))
        for value in ("true", "false"):
            body = [command("let"), command(name), command(f"if{value}")]
            self._keep(name.removeprefix("if") + value, Macro(body))
