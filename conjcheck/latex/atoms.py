"""From tokens to atoms: what TeX would print, with brackets paired and scripts attached."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from flint import fmpz

from conjcheck.errors import ClaimError
from conjcheck.latex import symbols
from conjcheck.latex.tokens import Stream, Token, plain
from conjcheck.latex.typesetting import without_typesetting

_DEEPEST = 50
_GREEK = re.compile(r"GREEK (SMALL|CAPITAL) LETTER (\w+)$")
_OPERANDS = (
    "letter",
    "number",
    "fence",
    "group",
    "frac",
    "binom",
    "root",
    "bar",
    "matrix",
    "cases",
    "unread",
)
_PAIRS = {"(": ")]", "[": "])", "{": "}", "⌊": "⌋", "⌈": "⌉", "|": "|", "⟨": "⟩"}


class Unreadable(ClaimError):
    """With the position in the source at which it starts."""

    def __init__(self, message: str, position: int, symbol: str | None = None) -> None:
        super().__init__(message)
        self.position = position
        #: The symbol whose meaning is not known, if that is the cause.
        self.symbol = symbol


@dataclass(frozen=True)
class Atom:
    #: op, word, prose, dots, gap, thin, tab, row, modulus, set, or one of `_OPERANDS`.
    #: The text of an "unread" one says why it is not read.
    kind: str
    text: str
    position: int
    #: Its arguments, or the cells of a matrix, whose width is then its text.
    parts: Sequence[Sequence[Atom]] = field(default=())
    sub: Sequence[Atom] | None = None
    sup: Sequence[Atom] | None = None
    primes: int = 0

    def is_op(self, *texts: str) -> bool:
        return self.kind == "op" and self.text in texts

    def is_fence(self, *texts: str) -> bool:
        return self.kind == "fence" and self.text in texts

    @property
    def is_bare(self) -> bool:
        return self.sub is None and self.sup is None and not self.primes

    @property
    def is_operand(self) -> bool:
        return self.kind in _OPERANDS or self.is_op("!")

    def stripped(self) -> Atom:
        return replace(self, sub=None, sup=None, primes=0)

    def walk(self) -> Iterable[Atom]:
        yield self
        for each in (*self.parts, self.sub or (), self.sup or ()):
            yield from (x for atom in each for x in atom.walk())


def atoms_of(tokens: Iterable[Token], *, goes_on: bool = False) -> list[Atom]:
    """If it `goes_on`, what cannot be read becomes an atom, and costs only the side that has it."""
    tokens = list(without_typesetting(tokens))
    commands = {x.text for x in tokens if x.kind == "macro"}
    # \varphi is \phi, unless the formula has both.
    twins = {f"var{x}" for x in commands} & commands & symbols.LETTERS.keys()
    apart = (x._replace(text=f"{x.text[3:]}_var") if x.text in twins else x for x in tokens)
    return _Scanner(apart, 0, goes_on).read()


def solid(atoms: Iterable[Atom]) -> list[Atom]:
    return [x for x in atoms if x.kind not in ("thin", "gap", "tab")]


def spelling(atoms: Iterable[Atom]) -> str:
    """Their texts in a row. One with a script or parts is a "?", so that it matches nothing."""
    return "".join(x.text if x.is_bare and not x.parts else "?" for x in solid(atoms))


def split_at(atoms: Iterable[Atom], *signs: str) -> list[list[Atom]]:
    """At some operators, or at atoms of some kinds."""
    pieces: list[list[Atom]] = [[]]
    for atom in atoms:
        if atom.is_op(*signs) or atom.kind in signs:
            pieces.append([])
        else:
            pieces[-1].append(atom)
    return pieces


class _Scanner:
    def __init__(self, tokens: Iterable[Token], depth: int, goes_on: bool) -> None:
        self._stream, self._depth, self._goes_on = Stream(tokens), depth, goes_on
        self._atoms: list[Atom] = []
        self._over: tuple[Token, list[Atom]] | None = None

    def read(self) -> list[Atom]:
        for token in self._stream:
            if self._depth > _DEEPEST:
                raise Unreadable(f"a formula may be nested {_DEEPEST} levels deep", token.position)
            self._scan(token)
        atoms = _paired(_with_numbers(_with_round_ends(self._atoms)), self._depth)
        if self._over is None:
            return atoms
        token, above = self._over
        parts = [_paired(_with_numbers(above), self._depth), atoms]
        kind, text = ("frac", "") if token.text == "over" else ("binom", token.text)
        return [Atom(kind, text, token.position, parts)]

    def _scan(self, token: Token) -> None:
        try:
            (self._character if token.kind == "char" else self._command)(token)
        except Unreadable as error:
            # Only what has a name is known to leave the rest of the formula as it seems.
            if not self._goes_on or error.symbol is None:
                raise
            self._add("unread", str(error), token)

    def _add(self, kind: str, text: str, token: Token, *parts: Sequence[Atom]) -> None:
        self._atoms.append(Atom(kind, text, token.position, parts))

    def _inner(self, tokens: Iterable[Token]) -> list[Atom]:
        return _Scanner(tokens, self._depth + 1, self._goes_on).read()

    def _argument(self) -> list[Atom]:
        """One token is an argument too, and takes its own arguments along."""
        if self._stream.take("{"):
            return self._inner(self._stream.until("}"))
        before, self._atoms = self._atoms, []
        self._depth += 1
        while not self._atoms and (token := self._stream.significant()):
            if self._depth > _DEEPEST:
                raise Unreadable(f"a formula may be nested {_DEEPEST} levels deep", token.position)
            self._scan(token)
        found, self._atoms, self._depth = self._atoms, before, self._depth - 1
        return found

    def _character(self, token: Token) -> None:
        text = token.text
        if text in ("^", "_", "'"):
            self._script(token)
        elif text == "{":
            inner = self._inner(self._stream.until("}"))
            if (
                [x.text for x in inner] == [","]
                and self._atoms
                and self._atoms[-1].kind == "number"
            ):
                raise Unreadable("this comma may group digits or mark decimals", token.position)
            is_alone = len(inner) == 1 and inner[0].kind in (
                "op",
                "word",
                "thin",
                "gap",
                "dots",
                "prose",
            )
            self._atoms += inner if is_alone else [Atom("group", "", token.position, [inner])]
        elif text.isascii() and text.isalnum():
            self._add("letter" if text.isalpha() else "number", text, token)
        elif text in ("&", "~", "|"):
            self._add({"&": "tab", "~": "thin", "|": "either"}[text], text, token)
        elif text == "}":
            raise Unreadable("a } closes nothing", token.position)
        elif greek := _GREEK.match(unicodedata.name(text[0], "")):
            name = greek[2].lower().replace("lamda", "lambda")
            self._add("letter", name.capitalize() if greek[1] == "CAPITAL" else name, token)
        elif (
            text.strip()
            and text not in ("$", "$$", "\\[", "\\]", "\\(", "\\)")
            and not self._symbol(token)
        ):
            raise Unreadable(f"unexpected character {text!r}", token.position)

    def _symbol(self, token: Token) -> bool:
        tables = (
            ("op", symbols.OPERATORS),
            ("letter", symbols.LETTERS),
            ("open", symbols.OPENING),
            ("close", symbols.CLOSING),
        )
        for kind, table in tables:
            if token.text in table:
                self._add(kind, table[token.text], token)
                return True
        if token.text in symbols.DOTS:
            self._add("dots", "", token)
        return token.text in symbols.DOTS

    def _script(self, token: Token) -> None:
        is_apart = bool(self._atoms) and self._atoms[-1].kind != "letter"
        while self._atoms and self._atoms[-1].kind == "thin":
            self._atoms.pop()
        base = self._atoms.pop() if self._atoms else Atom("group", "", token.position, [[]])
        if base.kind in ("dots", "prose", "modulus", "gap", "tab", "row", "open") or (
            base.kind == "op" and not base.is_op("!", "|", "≡", "≢")
        ):
            # In TeX it belongs to the sign or the space, but only 2F1 and its like mean anything.
            self._atoms.append(base)
            base = Atom("group", "", token.position, [[]])
        script = [Atom("op", "'", 0)] if token.text == "'" else self._argument()
        if token.text != "_" and script and all(x.is_op("'") for x in script):
            self._atoms.append(replace(base, primes=base.primes + len(script)))
            return
        if is_apart and token.text == "_" and spelling(script).isdecimal() and self._f_follows():
            self._atoms.append(base)
            base = Atom("group", "", token.position, [[]])
        place = "sub" if token.text == "_" else "sup"
        if getattr(base, place) is not None or not script:
            raise Unreadable(f"this {token.text} is doubled or empty", token.position)
        change: dict[str, Any] = {place: script}
        self._atoms.append(replace(base, **change))

    def _f_follows(self) -> bool:
        """Whether the F_1 of 2F1 comes next."""
        ahead = [x for x in (self._stream.significant(), self._stream.significant()) if x]
        for token in ahead[::-1]:
            self._stream.put_back(token)
        return [x.text for x in ahead] in (["F", "_"], ["phi", "_"], ["varphi", "_"])

    def _command(self, token: Token) -> None:
        name, stream = token.text, self._stream
        if token.kind == "begin":
            self._environment(token)
        elif name in symbols.THIN_SPACES or name in symbols.GAPS:
            self._add("gap" if name in symbols.GAPS else "thin", "", token)
        elif name == "tag":
            self._tag(token)
        elif name in symbols.IGNORED_WITH_ARGUMENT or name in ("hspace", "mspace", "textcolor"):
            stream.take("*")
            stream.argument()
            self._atoms += [Atom("gap", "", token.position)] * (name == "hspace")
        elif name in ("\\", "cr"):
            if (following := next(stream, None)) and following.is_char("["):
                stream.until("]")
            elif following:
                stream.put_back(following)
            self._add("row", "", token)
        elif name in ("left", "right"):
            self._delimiter(token)
        elif name in symbols.FRACTIONS or name in symbols.BINOMIALS:
            kind, text = ("frac", "") if name in symbols.FRACTIONS else ("binom", "choose")
            self._add(kind, text, token, self._argument(), self._argument())
        elif name == "genfrac":
            left, _, rule, _ = (stream.word().strip("{} ") for _ in range(4))
            parts = self._argument(), self._argument()
            if rule.startswith("0"):
                self._add("binom", {"(": "choose", "[": "brack"}.get(left, "brace"), token, *parts)
            elif left in ("", "("):
                self._add("frac", "", token, *parts)
                if left:
                    self._add("fence", "()", token, [self._atoms.pop()])
            else:
                raise Unreadable("this \\genfrac cannot be read", token.position, "\\genfrac")
        elif name in ("underbrace", "overbrace", "underbracket", "overbracket"):
            self._add("group", name, token, self._argument())
            if stream.take("_") or stream.take("^"):
                stream.argument()
        elif name in ("overset", "underset", "stackrel"):
            self._annotated(token)
        elif name == "atop":
            self._add("row", name, token)
        elif name in ("over", "choose", "brack", "brace") and self._over is None:
            self._over, self._atoms = (token, self._atoms), []
        elif name == "sqrt":
            degree = stream.optional()
            self._add(
                "root", "", token, self._argument(), *([self._inner(degree)] if degree else [])
            )
        elif name in ("overline", "bar", "underline"):
            self._add("bar", name, token, self._argument())
        elif name in ("pmod", "pod"):
            self._add("modulus", "", token, self._argument())
        elif name == "substack":
            self._atoms += self._argument()
        elif name in symbols.TEXT:
            self._prose(token, stream.argument())
        elif name in symbols.UPRIGHT or name == "rm":
            stream.take("*")
            self._upright(token, list(stream) if name == "rm" else stream.argument())
        elif name in symbols.DECORATIONS or name in symbols.BOLD or name in ("mathbb", "Bbb", "bf"):
            self._decorated(token)
        elif name == "not" and (inner := self._argument()) and inner[0].text in symbols.NEGATED:
            self._add("op", symbols.NEGATED[inner[0].text], token)
        elif name == "vert":
            self._add("either", "|", token)
        elif name in symbols.WORDS:
            self._add(
                "prose" if name == "forall" else "word", "for" if name == "forall" else name, token
            )
        elif name not in symbols.IGNORED and not self._symbol(token):
            shown = f"\\end{{{name}}}" if token.kind == "end" else f"\\{name}"
            raise Unreadable(f"{shown} cannot be read", token.position, shown)

    def _decorated(self, token: Token) -> None:
        """A set of numbers, or a letter that its font or accent makes another variable."""
        name, inner = "mathbf" if token.text == "bf" else token.text, self._argument()
        mark = "bf" if name in symbols.BOLD else name.removeprefix("wide").removeprefix("math")
        if name in ("mathbb", "Bbb", "mathbf") and re.fullmatch("[NZQRC]", spelling(inner)):
            self._add("set", inner[0].text, token)
        elif len(inner) == 1 and inner[0].kind == "letter":
            self._atoms.append(replace(inner[0], text=f"{inner[0].text}_{mark}"))
        else:
            raise Unreadable(f"\\{name} cannot be read", token.position, f"\\{name}")

    def _tag(self, token: Token) -> None:
        """A name or a number, unless it has a relation: some put a condition there."""
        self._stream.take("*")
        inside = self._stream.argument()
        if _has_a_relation(inside):
            self._add("gap", "", token)
            self._prose(token, inside)

    def _annotated(self, token: Token) -> None:
        """A relation with a reason above it."""
        above, inner = self._stream.argument(), self._argument()
        note = plain(above)
        if (
            re.search(r"\?|mod", note)
            or _has_a_relation(above)
            or len(inner) != 1
            or not inner[0].is_op(*symbols.RELATIONS)
        ):
            raise Unreadable(f"this \\{token.text} cannot be read", token.position)
        is_definition = inner[0].text == "=" and re.search("def|triangle|Delta", note)
        self._atoms.append(replace(inner[0], text=":=") if is_definition else inner[0])

    def _delimiter(self, token: Token) -> None:
        following = self._stream.significant()
        text = following.text if following else ""
        table = symbols.OPENING | symbols.CLOSING | {"|": "|", "vert": "|", ".": "."}
        if text not in table or (following and following.kind == "macro" and text == "|"):
            raise Unreadable(f"\\{token.text} {text} cannot be read", token.position, "\\" + text)
        if text != ".":
            self._add("open" if token.text == "left" else "close", table[text], token)
        elif token.text == "left":  # a bracket runs over two lines, or a bar will follow
            self._add("start", "", token)

    def _upright(self, token: Token, tokens: list[Token]) -> None:
        word = plain(tokens)
        if (
            re.fullmatch("[A-Za-z][A-Za-z0-9]+", word.replace("\\_", ""))
            and word not in _DIFFERENTIALS
        ):
            kind = "op" if word == "mod" else "prose" if word in _PROSE else "word"
            self._add(kind, word.replace("\\_", "_"), token)
        elif (
            re.search("[A-Za-z]{2}", re.sub(r"\\[A-Za-z]+", " ", word))
            and word not in _DIFFERENTIALS
        ):
            self._prose(token, tokens)
        else:
            self._atoms += self._inner(tokens)

    def _prose(self, token: Token, tokens: list[Token]) -> None:
        """Its words one by one, and the formulas within it."""
        if not tokens:  # an empty box bears the 2 of 2F1
            self._add("group", "", token, [])
        pieces: list[list[Token]] = [[]]
        for each in tokens:
            if each.kind == "char" and each.text in ("$", "\\(", "\\)"):
                pieces.append([])
            else:
                pieces[-1].append(each)
        for k, piece in enumerate(pieces):
            text = "".join(x.text if x.kind == "char" else " " for x in piece)
            if k % 2:
                self._atoms += self._inner(piece)
                continue
            for word in re.findall(r"[^\W\d_]+|\d|[^\s{}~]", text):
                if word in symbols.FUNCTIONS or word in (
                    "Li",
                    "lcm",
                    "gcd",
                    "Si",
                    "Ci",
                    "Ei",
                    "li",
                    "tr",
                    "Tr",
                    "rank",
                ):
                    self._add("word", word, token)
                elif not word.isalpha():
                    self._character(token._replace(kind="char", text=word))
                elif len(word) == 1 and (word != "a" or len(text.split()) == 1):
                    self._add("letter", word, token)
                else:
                    self._add(
                        "op" if word in ("mod", "modulo") else "prose",
                        word.lower().replace("modulo", "mod"),
                        token,
                    )

    def _environment(self, token: Token) -> None:
        name, inside, depth = token.text.rstrip("*"), [], 0
        if name in ("array", "alignat", "alignedat"):
            self._stream.optional()
            self._stream.argument()
        for each in self._stream:
            if (depth := depth + (each.kind == "begin") - (each.kind == "end")) < 0:
                break
            inside.append(each)
        else:
            raise Unreadable(f"the environment {name} is never closed", token.position)
        atoms = self._inner(inside)
        is_alone = not solid(self._atoms[:-1] if self._is_opened else self._atoms)
        is_braced = self._is_opened or name.endswith("cases")
        if is_alone and is_braced and self._depth <= 1 and _begins_with_an_equation(atoms):
            self._atoms = atoms  # the brace only gathers a system
            return
        if name in symbols.LAYOUTS or (
            name == "array"
            and any(x.is_op(*symbols.RELATIONS) for x in atoms)
            and not self._is_opened
        ):
            self._atoms += atoms
            return
        rows = [split_at(row, "tab") for row in split_at(atoms, "row") if solid(row)]
        if name not in (*symbols.MATRICES, "cases", "dcases") or not rows:
            raise Unreadable(f"the environment {name} cannot be read", token.position, name)
        width = max(map(len, rows))
        cells = [cell for row in rows for cell in (*row, *[[]] * (width - len(row)))]
        is_cases = name.endswith("cases") or self._is_opened
        if self._is_opened:
            self._atoms.pop()
        found = Atom("cases" if is_cases else "matrix", str(width), token.position, cells)
        brackets = symbols.MATRICES.get(name)
        self._atoms.append(
            Atom("fence", brackets, token.position, [[found]]) if brackets else found
        )

    @property
    def _is_opened(self) -> bool:
        """Whether a brace has just opened, as for cases that are set as an array."""
        return bool(self._atoms) and (self._atoms[-1].kind, self._atoms[-1].text) == ("open", "{")


def _begins_with_an_equation(atoms: Sequence[Atom]) -> bool:
    """A case has its condition after a word or in a cell of its own, where an equation has not."""
    cells = [x for x in split_at(split_at(atoms, "prose", "row", ",")[0], "tab") if solid(x)]
    beginning = [*cells[0], *(solid(cells[1])[:1] if cells[1:] else ())] if cells else []
    return any(x.is_op("=") for x in beginning)


def _has_a_relation(tokens: Iterable[Token]) -> bool:
    return any(symbols.OPERATORS.get(token.text) in symbols.RELATIONS for token in tokens)


_DIFFERENTIALS = {f"d{x}" for x in "rstuvwxyz"}
_PROSE = {"if", "for", "and", "or", "otherwise", "else", "where", "when", "odd", "even", "prime"}


def _with_round_ends(atoms: Sequence[Atom]) -> list[Atom]:
    """The interval of x ∈ ]0, 1[ is (0, 1)."""
    found = list(atoms)
    places = [k for k, x in enumerate(atoms) if x.kind not in ("thin", "gap")]
    for sign, start in pairwise(places):
        if not atoms[sign].is_op("in", "notin") or atoms[start].text not in ("[", "]"):
            continue
        ends = (k for k in range(start + 1, len(atoms)) if atoms[k].text in ("[", "]"))
        if atoms[start].text == "]":
            found[start] = replace(atoms[start], kind="open", text="(")
        if (end := next(ends, None)) is not None and atoms[end].text == "[":
            found[end] = replace(atoms[end], kind="close", text=")")
    return found


def _with_numbers(atoms: Sequence[Atom]) -> list[Atom]:
    """Digits that are printed together are one number, and three full stops are dots."""
    found: list[Atom] = []
    for k, atom in enumerate(atoms):
        after = "".join(x.text if x.kind == "number" else " " for x in atoms[k + 1 : k + 5])
        goes_on = bool(found) and found[-1].kind == "number" and found[-1].is_bare
        if (
            atom.is_op(".")
            and found
            and (found[-1].kind == "dots" or (k + 1 < len(atoms) and atoms[k + 1].is_op(".")))
        ):
            found += [replace(atom, kind="dots")] * (found[-1].kind != "dots")
        elif goes_on and (atom.kind == "number" or (atom.is_op(".") and after[:1].strip())):
            found[-1] = replace(
                atom, kind="number", text=found[-1].text + atom.text, position=found[-1].position
            )
        elif atom.is_op(".") and after[:1].strip() and _awaits_an_operand(found):
            found.append(replace(atom, kind="number", text="0."))
        elif _repeats_digits(found, atom):
            found[-2 if found[-1].is_op(".") else -1 :] = [_repeating_decimal(found, atom)]
        elif atom.kind == "number" and [x.kind for x in found[-3:]] == ["number", "thin", "thin"]:
            raise Unreadable("this space may part two formulas or two factors", atom.position)
        elif atom.is_op("=") and found and found[-1].is_op(":"):
            found[-1] = replace(found[-1], text=":=")
        elif not (goes_on and atom.kind == "thin" and len(after.split(" ")[0]) == 3):
            found.append(atom)
    return found


def _awaits_an_operand(before: Sequence[Atom]) -> bool:
    return not before or before[-1].kind == "open" or before[-1].is_op("+", "-", "*", "=", "<", ">")


def _repeats_digits(before: Sequence[Atom], atom: Atom) -> bool:
    """Whether it is the bar of 0.1 with a bar over 6, or of 0. with a bar over 3."""
    if atom.kind != "bar" or atom.text == "underline" or not before:
        return False
    written = spelling(before[-2:] if before[-1].is_op(".") else before[-1:])
    return spelling(atom.parts[0]).isdecimal() and re.fullmatch(r"\d+\.\d*", written) is not None


def _repeating_decimal(before: Sequence[Atom], bar: Atom) -> Atom:
    number = before[-2] if before[-1].is_op(".") else before[-1]
    whole, _, fixed = number.text.partition(".")
    period = "".join(x.text for x in bar.parts[0])
    top = fmpz(whole + fixed + period) - fmpz(whole + fixed)
    bottom = "9" * len(period) + "0" * len(fixed)
    parts = [[Atom("number", text, number.position)] for text in (str(top), bottom)]
    return replace(bar, kind="frac", text="", position=number.position, parts=parts)


def _paired(atoms: Sequence[Atom], depth: int) -> list[Atom]:
    """A plain bar closes one that is open, after an operand. One that nothing closes divides."""
    levels: list[tuple[Atom | None, list[Atom]]] = [(None, [])]

    def give_up_bars() -> None:
        while (opening := levels[-1][0]) is not None and opening.kind == "either":
            inside = levels.pop()[1]
            levels[-1][1].extend([replace(opening, kind="op"), *inside])

    starts: dict[int, int] = {}
    for atom in atoms:
        opening, inside = levels[-1]
        is_open_bar = opening is not None and opening.text == "|"
        if atom.kind == "start":
            starts[id(inside)] = len(inside)
            continue
        if atom.text == "|" and atom.sub is not None and not is_open_bar:
            start = starts.pop(id(inside), None)
            start = _start_of_its_side(inside, atom) if start is None else start
            inside[start:] = [replace(atom, kind="fence", text=".|", parts=[inside[start:]])]
            continue
        last = next((x for x in reversed(inside) if x.kind != "thin"), None)
        closes = atom.kind == "either" and is_open_bar and last is not None and last.is_operand
        if atom.kind == "close" or closes:
            if atom.text != "|":
                give_up_bars()
            opening, inside = levels.pop() if len(levels) > 1 else (None, [])
            if opening is None or atom.text not in _PAIRS.get(opening.text, ""):
                raise Unreadable(f"this {atom.text} closes nothing", atom.position)
            fence = replace(
                atom,
                kind="fence",
                text=opening.text + atom.text,
                position=opening.position,
                parts=[inside],
            )
            levels[-1][1].append(_as_binomial(fence) or _as_modulus(fence))
        elif atom.kind in ("open", "either"):
            levels.append((atom.stripped(), [] if atom.is_bare else [_only_scripts(atom)]))
            if len(levels) + depth > _DEEPEST:
                raise Unreadable(f"a formula may be nested {_DEEPEST} levels deep", atom.position)
        else:
            if atom.is_op(*symbols.RELATIONS, ",") or atom.kind in ("gap", "prose"):
                give_up_bars()
            levels[-1][1].append(atom)
    give_up_bars()
    if (opening := levels[-1][0]) is not None:
        raise Unreadable(f"this {opening.text} is never closed", opening.position)
    return levels[0][1]


def _only_scripts(atom: Atom) -> Atom:
    return replace(atom, kind="group", text="", parts=[[]])


def _start_of_its_side(before: Sequence[Atom], bar: Atom) -> int:
    """Of what a bar with limits applies to, where no \\left. marks that."""
    signs = [k for k, x in enumerate(before) if x.is_op(*symbols.RELATIONS, ",")]
    start = signs[-1] + 1 if signs else 0
    if any(x.is_op("+", "-") for x in solid(before[start:])[1:]):
        raise Unreadable("it is unclear what this bar applies to: write \\left.", bar.position)
    return start


def _as_binomial(fence: Atom) -> Atom | None:
    """Brackets around n \\atop k, or around a matrix of one column in square or curly ones."""
    inside = solid(fence.parts[0])
    if len(inside) == 1 and inside[0].kind == "group" and inside[0].is_bare:
        inside = solid(inside[0].parts[0])
    parts: Sequence[Sequence[Atom]] = split_at(inside, "row")
    if [(x.kind, x.text) for x in inside] == [("matrix", "1")] and fence.text != "()":
        parts = inside[0].parts
    has_a_sign = any(x.is_op(*symbols.RELATIONS, ",", ";") or x.kind == "tab" for x in inside)
    name = {"()": "choose", "[]": "brack", "{}": "brace"}.get(fence.text)
    if name is None or len(parts) != 2 or has_a_sign or not all(parts):
        return None
    is_a_break = solid(parts[1])[0].kind == "op" or solid(parts[0])[-1].kind == "op"
    is_stacked = inside[0].kind == "matrix" or any(x.text == "atop" for x in inside)
    if is_a_break or not is_stacked:
        return None
    return replace(fence, kind="binom", text=name, parts=parts)


def _as_modulus(fence: Atom) -> Atom:
    inside = solid(fence.parts[0])
    is_modulus = fence.text == "()" and inside and inside[0].is_op("mod")
    return Atom("modulus", "", fence.position, [inside[1:]]) if is_modulus else fence
