"""From atoms to the tree of an expression. What could be read in two ways is refused."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from flint import fmpq

from conjcheck.formula.calculus.sums import Product, Repeated, Sum
from conjcheck.formula.inference import COUNTING
from conjcheck.formula.limits.node import Limit
from conjcheck.formula.tree import (
    Add,
    And,
    Binder,
    Divide,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Piecewise,
    Power,
    call,
)
from conjcheck.latex import calculus, letters, matrices, primitives, symbols
from conjcheck.latex.atoms import Atom, Unreadable, solid, split_at
from conjcheck.latex.braces import as_printed
from conjcheck.latex.dots import can_be_filled, without_dots
from conjcheck.latex.setting import NATURAL_LOG, ROUNDED, Setting

_SIGNS = ("+", "-", "±", "∓")
_LONGEST_NUMBER = 4000


def expression(atoms: Sequence[Atom], setting: Setting, may_be_cut: bool = False) -> Node:
    """If it `may_be_cut`, it is a side of an equation, which may end in O(…) in place of dots."""
    parser = Parser(atoms, setting)
    node = parser.sum(may_be_cut)
    if parser.next is not None:
        raise parser.unexpected()
    return node


class Parser:
    def __init__(self, atoms: Sequence[Atom], setting: Setting) -> None:
        shown = [x for x in atoms if x.kind not in ("tab", "row", "gap") and not _is_empty(x)]
        self.atoms = as_printed(shown, setting)
        self.setting, self.index = setting, 0
        if unread := next((x for x in self.atoms if x.kind == "unread"), None):
            raise _unread(unread)  # whatever else is wrong may be due to it

    @property
    def next(self) -> Atom | None:
        return next((x for x in self.atoms[self.index : self.index + 12] if x.kind != "thin"), None)

    @property
    def is_after_a_space(self) -> bool:
        return self.index < len(self.atoms) and self.atoms[self.index].kind == "thin"

    def take(self) -> Atom:
        if (atom := self.next) is None:
            raise Unreadable(
                "a term is missing", self.atoms[-1].position if self.atoms else self.setting.end
            )
        self.index = (
            next(k for k in range(self.index, len(self.atoms)) if self.atoms[k] is atom) + 1
        )
        return atom

    def take_op(self, *texts: str) -> Atom | None:
        return self.take() if self.next is not None and self.next.is_op(*texts) else None

    def unexpected(self) -> Unreadable:
        atom = self.take()
        if atom.kind == "unread":
            return _unread(atom)
        return Unreadable(f"unexpected {atom.text or atom.kind!r}", atom.position)

    def inner(self, atoms: Sequence[Atom]) -> Node:
        return expression(atoms, self.setting)

    def arguments(self, atoms: Sequence[Atom], *separators: str) -> list[Node]:
        atoms = solid(atoms)
        while len(atoms) == 1 and atoms[0].kind == "group" and atoms[0].is_bare:
            atoms = solid(atoms[0].parts[0])
        return (
            [self.inner(x) for x in split_at(atoms, *separators or letters.SEPARATORS)]
            if atoms
            else []
        )

    def sum(self, may_be_cut: bool = False) -> Node:
        terms: list[Node | Atom] = []
        first = self.index
        while not terms or (self.next is not None and self.next.is_op(*_SIGNS)):
            start, signed, is_negative = self.next, self.index, False
            while sign := self.take_op(*_SIGNS):
                is_negative ^= sign.text == "-" or (
                    sign.text != "+" and sign.text == "±∓"[self.setting.takes_the_upper()]
                )
            if self.next is not None and self.next.kind == "dots":
                terms.append(self.take())
                continue
            begun, term = self.index, self.term()
            mod = next((x for x in self.atoms[begun : self.index] if x.is_op("mod")), None)
            if mod is not None and not isinstance(term, Binder):
                _refuse_an_unclear_remainder(term, terms, mod)
                if is_negative and not terms:  # the sign belongs to what is divided
                    term, is_negative = call("Mod", Negate(term.parts[0]), term.parts[1]), False
            bound = {
                x.label for each in terms if isinstance(each, Node) for x in _open_binders(each)
            }
            if escaped := [x for x in term.free if x in bound and x not in ("i", "e")]:
                raise Unreadable(
                    f"{escaped[0]} stands outside its sum or limit: brackets may be missing",
                    start.position if start else 0,
                )
            terms.append(self._noted(Negate(term), signed) if is_negative else term)
        found = without_dots(Sum, terms, self.setting, may_be_cut=may_be_cut)
        return self._noted(found[0] if len(found) == 1 else Add(*found), first)

    def _noted(self, node: Node, start: int) -> Node:
        """It was read from the atoms since `start`. Brackets that only group are not its own."""
        self.setting.origins.setdefault(node, solid(self.atoms[start : self.index]))
        return node

    def term(self) -> Node:
        start = self.index
        found = without_dots(Product, self._with_the_whole_last(self.factors()), self.setting)
        return self._noted(found[0] if len(found) == 1 else Multiply(*found), start)

    def _with_the_whole_last(self, factors: list[Node | Atom]) -> list[Node | Atom]:
        """In 1·3·5⋯2n − 1, the last factor goes on past the sign."""
        dots = [k for k, x in enumerate(factors) if isinstance(x, Atom)]
        sign, number, *rest = [*solid(self.atoms[self.index :])[:3], *[Atom("op", ".", 0)] * 2]
        is_number = number.kind == "number" and number.is_bare and not (rest and rest[0].is_operand)
        is_open = self.atoms[self.index - 1].kind != "fence" and sign.is_op("+", "-") and is_number
        last = [x for x in factors[dots[-1] :] if isinstance(x, Node)] if dots else []
        if not (is_open and last):
            return factors
        shift = self.inner([sign, number])
        longer = [*factors[: dots[-1] + 1], Add(Multiply(*last), shift)]
        if not can_be_filled(Product, longer, self.setting):
            return factors
        if can_be_filled(Product, factors, self.setting):
            raise Unreadable("this may be part of the last factor: write brackets", sign.position)
        self.take(), self.take()
        return longer

    def factors(self) -> list[Node | Atom]:
        found: list[Node | Atom] = [self.factor()]
        while (atom := self.next) is not None:
            if self.take_op("*"):
                is_negative = self.take_op("-")
                if self.next is not None and self.next.kind != "dots":
                    found.append(Negate(self.factor()) if is_negative else self.factor())
            elif atom.is_op("/", "mod"):
                self.take()
                top, bottom = without_dots(Product, found, self.setting), self.factor()
                if self.starts_factor:
                    bottom = self._whole_divisor(bottom, atom)
                left = top[0] if len(top) == 1 else Multiply(*top)
                found = [Divide(left, bottom) if atom.text == "/" else call("Mod", left, bottom)]
            elif atom.kind == "dots":
                if isinstance(found[-1], Numeral) and len(found) == 1:
                    raise Unreadable("a number with dots is only approximate", atom.position)
                found.append(self.take())
            elif self.starts_factor:
                if (
                    atom.kind == "frac"
                    and isinstance(found[-1], Numeral)
                    and _is_proper_fraction(atom)
                ):
                    raise Unreadable("this may be a mixed number: write + or \\cdot", atom.position)
                found.append(self.factor())
            else:
                break
        return found

    def _whole_divisor(self, first: Node, slash: Atom) -> Node:
        """The divisor of a/bc is likelier to be bc, unless a function or a space follows the b."""
        refusal = Unreadable("a/bc is ambiguous: write a fraction, or brackets", slash.position)
        is_apart = self.is_after_a_space or (self.next is not None and self.next.kind == "word")
        if self.setting.takes_the_likelier(refusal) == is_apart:
            return first
        factors = [first]
        while self.starts_factor:
            factors.append(self.factor())
        return Multiply(*factors)

    @property
    def starts_factor(self) -> bool:
        return self.next is not None and (
            self.next.kind == "word" or (self.next.is_operand and self.next.kind != "op")
        )

    def factor(self) -> Node:
        start = self.index
        return self._noted(self._factor(), start)

    def _factor(self) -> Node:
        if not self.starts_factor:
            raise self.unexpected()
        atom = self.take()
        if (of_matrices := matrices.factor(self, atom)) is not None:
            return self._finished(*of_matrices)
        if (found := calculus.operator(self, atom)) is not None:
            return found
        if (
            atom.kind == "word"
            and atom.text in symbols.FUNCTIONS
            and atom.text not in self.setting.defined
        ):
            return self._function(atom)
        if atom.kind in ("letter", "word"):
            node, atom = letters.named(self, atom)
        elif atom.kind == "group" and not atom.parts[0]:
            node, atom = letters.hypergeometric(self, atom)
        else:
            node, atom = self._plain(atom)
        return self._finished(node, atom)

    def _finished(self, node: Node, atom: Atom) -> Node:
        """With the exponent that an atom still has, and any factorials."""
        if atom.sub is not None:
            raise Unreadable("this subscript cannot be read", atom.sub[0].position)
        if (mirror := matrices.mirrored(node, atom, self.setting)) is not None:
            return mirror
        if atom.primes:
            node = calculus.primed(node, atom)
        if atom.sup is not None:
            inside = solid(atom.sup)
            if len(inside) == 1 and inside[0].kind == "bar" and inside[0].is_bare:
                return letters.factorial_power(self, node, inside[0])
            if (
                len(inside) == 1
                and inside[0].is_fence("()", "[]")
                and not any(x.kind == "op" for x in inside[0].parts[0])
            ):
                raise Unreadable(
                    "an exponent in brackets may be a derivative or a label", inside[0].position
                )
            node = Power(node, self.inner(atom.sup))
        while mark := self.take_op("!"):
            second = self.take_op("!") if mark.is_bare else None
            node = self._finished(
                call("factorial2" if second else "factorial", node), second or mark
            )
        return node

    def _plain(self, atom: Atom) -> tuple[Node, Atom]:
        """An atom's value, and the scripts that it has not used."""
        if atom.kind == "unread":
            raise _unread(atom)
        if atom.kind == "number":
            if atom.text.count(".") > 1 or len(atom.text) > _LONGEST_NUMBER:
                raise Unreadable("this is no number", atom.position)
            self.setting.doubts |= {ROUNDED} if "." in atom.text else set()
            return Numeral(fmpq(*Fraction(atom.text).as_integer_ratio())), atom
        if atom.kind == "cases":
            return self.setting.cases(atom), atom
        if atom.kind == "fence":
            return self._fenced(atom)
        if atom.kind == "matrix":
            raise Unreadable("this array is not read as a matrix", atom.position)
        inside = solid(atom.parts[0])
        if (
            atom.kind == "group"
            and len(inside) == 1
            and inside[0].kind in ("letter", "binom")
            and atom.sub
            and inside[0].is_bare
        ):
            self.atoms.insert(self.index, replace(inside[0], sub=atom.sub, sup=atom.sup))
            return self.factor(), atom.stripped()
        parts = [self.inner(part) for part in atom.parts]
        if atom.kind == "binom":
            return letters.binomial(self, atom, parts)
        if atom.kind == "bar" and atom.text == "underline":
            raise Unreadable("an underlined symbol cannot be read", atom.position, "\\underline")
        if atom.kind == "bar" and isinstance(parts[0], Numeral):
            raise Unreadable("a bar over digits must end a decimal", atom.position)
        if atom.kind == "bar":
            self.setting.doubts.add("a bar is read as the complex conjugate")
        makers: dict[str, Callable[..., Node]] = {
            "group": lambda inner: inner,
            "frac": Divide,
            "root": lambda *x: call("sqrt" if len(x) == 1 else "root", *x),
            "bar": lambda inner: call("conjugate", inner),
        }
        return makers[atom.kind](*parts), atom

    def _fenced(self, atom: Atom) -> tuple[Node, Atom]:
        inside = solid(atom.parts[0])
        if atom.is_fence("||") and any(x.kind == "matrix" for x in inside):
            return calculus.determinant(self, atom), atom
        if atom.is_fence(".|") or (atom.is_fence("[]") and atom.sub and atom.sup):
            return primitives.evaluated(self, atom), atom.stripped()
        if atom.is_fence("[]") and [x.text for x in atom.sub or ()] == ["q"]:
            integer = call("qbinomial", self.inner(inside), Numeral(fmpq(1)), Name("q"))
            return integer, replace(atom, sub=None)
        if atom.sub is not None and atom.is_fence("()"):
            return letters.pochhammer(self, atom), replace(atom, sub=None)
        functions = {"||": "Abs", "⌊⌋": "floor", "⌈⌉": "ceiling"}
        if atom.text in functions:
            return call(functions[atom.text], self.inner(inside)), atom
        is_a_list = any(x.is_op(",", ";") for x in inside)
        if (
            atom.is_fence("[]")
            and not is_a_list
            and any(x.is_op(*symbols.RELATIONS) for x in inside)
        ):
            self.setting.notes.add("a condition in square brackets is 1 where it holds, or else 0")
            test = And(*self.setting.conditions(inside))
            return Piecewise.of([(Numeral(fmpq(1)), test), (Numeral(fmpq(0)), And())]), atom
        if atom.text not in ("()", "[]", "{}") or is_a_list:
            raise Unreadable(
                f"{atom.text[0]}…{atom.text[1]} cannot be read here",
                atom.position,
                f"{atom.text[0]}…{atom.text[1]}",
            )
        if atom.text != "()" and (not groups_only(atom) or self._has_a_meaning(atom)):
            raise needless(atom)
        lone = inside[0] if len(inside) == 1 and inside[0].is_bare else None
        if lone and lone.kind == "binom" and atom.is_bare:
            raise Unreadable("a binomial in brackets may count multisets", atom.position)
        if lone and lone.kind == "frac" and atom.text == "()":
            return letters.fraction_in_brackets(self, atom, lone), atom
        return self.inner(inside), atom

    def _has_a_meaning(self, fence: Atom) -> bool:
        """As [4k + 1] has beside q."""
        inside = [x for each in fence.parts[0] for x in each.walk() if x.kind != "op"]
        counts = all(x.kind == "number" or COUNTING.fullmatch(x.text) for x in inside)
        return fence.text in self.setting.own_brackets or (counts and "q" in self.setting.letters)

    def _function(self, atom: Atom) -> Node:
        name, exponent = symbols.FUNCTIONS[atom.text], atom.sup
        if exponent and [x.text for x in solid(exponent)] == ["-", "1"]:
            if f"arc{name}" not in symbols.FUNCTIONS:
                raise Unreadable(f"{atom.text}^-1 is ambiguous: write a fraction", atom.position)
            name, exponent = f"a{name}", None
        if atom.text == "log" and atom.sub is None:
            self.setting.notes.add(NATURAL_LOG)
        if atom.sub is not None and name != "log":
            raise Unreadable("this subscript cannot be read", atom.position)
        argument, rest = self._argument(name)
        node: Node = call(name, argument, *([self.inner(atom.sub)] if atom.sub else []))
        node = calculus.at_a_point(node, atom.primes) if atom.primes else node
        node = node if rest is None else self._finished(node, rest)
        return self._finished(node, replace(atom.stripped(), sup=exponent)) if exponent else node

    def _argument(self, function: str) -> tuple[Node, Atom | None]:
        """With the scripts of its bracket, which then belong to the function's value."""
        first = self.next
        if (
            first is not None
            and first.kind == "group"
            and first.is_bare
            and len(inside := solid(first.parts[0])) == 1
            and inside[0].kind == "fence"
        ):
            self.take()
            self.atoms.insert(self.index, first := inside[0])
        if first is not None and first.is_fence("()", "[]", "{}") and first.sub is None:
            node = self.inner(self.take().parts[0])
            # Nobody takes the sine of n + 1/2, so in sin(n + 1/2)x the x belongs to the angle.
            is_multiple = (
                function in symbols.CIRCULAR
                and node.free
                and all(map(COUNTING.fullmatch, node.free))
            )
            after = self.next or Atom("op", ".", first.position)
            if not (is_multiple and first.is_bare and after.kind in ("letter", "frac")):
                if self._goes_past_its_bracket(function, first, after):
                    node = self._finished(node, first)
                    return (
                        node if first.sup or after.is_op("!") else Multiply(node, self.factor())
                    ), None
                return node, first
            factors = [node, self.factor()]
        else:
            is_negative = self.take_op("-")
            factors = [Negate(self.factor()) if is_negative else self.factor()]
        is_closed = (
            first is not None
            and first.kind in ("group", "word", "fence")
            and not first.is_fence("()")
        )
        while (
            (atom := self.next) is not None
            and self.starts_factor
            and atom.kind != "word"
            and not (atom.text == "e" and atom.sup)
        ):
            is_coefficient = all(
                x == "pi" or COUNTING.fullmatch(x) for each in factors for x in each.free
            )
            is_angle = is_coefficient and function in (*symbols.CIRCULAR, "sinh", "cosh")
            if is_closed and (atom.kind != "letter" or self.is_after_a_space):
                break
            is_simple = atom.kind == "letter" and not (
                self.is_after_a_space or atom.text in factors[-1].free
            )
            if is_closed or not (is_simple or is_angle) or letters.is_function(self, atom):
                refusal = _unclear_end(function, atom)
                if self.setting.takes_the_likelier(refusal):
                    break
            factors.append(self.factor())
        if (slash := self.next) is not None and slash.is_op("/") and not is_closed:
            following = solid(self.atoms[self.index :])[1:2]
            if not following or following[0].kind != "word":
                refusal = Unreadable(f"{function} x/y is ambiguous: write brackets", slash.position)
                if self.setting.takes_the_likelier(refusal) == (function != "log"):
                    self.take()
                    return Divide(Multiply(*factors), self.factor()), None
        return (factors[0] if len(factors) == 1 else Multiply(*factors)), None

    def _goes_past_its_bracket(self, function: str, bracket: Atom, after: Atom) -> bool:
        """In log (n+1)! and cos (a+b)x, the brackets may be needed by the argument itself."""
        has_a_sum = any(x.is_op(*_SIGNS) for x in solid(bracket.parts[0])[1:])
        is_factor = after.kind == "letter" and after.is_bare and not self.is_after_a_space
        is_factor = is_factor and not letters.is_function(self, after)
        is_angle = function in symbols.CIRCULAR and is_factor and bracket.is_bare
        is_raised = function == "log" and bracket.sup is not None
        if after.is_op("!") or (has_a_sum and (is_raised or (is_angle and after.text != "d"))):
            return self.setting.takes_the_likelier(_unclear_end(function, bracket))
        return False


def _unclear_end(function: str, atom: Atom) -> Unreadable:
    message = f"it is unclear where the argument of {function} ends: write brackets"
    return Unreadable(message, atom.position)


def _refuse_an_unclear_remainder(term: Node, before: Sequence[Node | Atom], mod: Atom) -> None:
    """a + b mod n may be the remainder of the sum, unless a is a remainder too."""
    earlier = [x.parts[0] if isinstance(x, Negate) else x for x in before]
    if not all(isinstance(x, Node) and x.calls("Mod") for x in (*earlier, term)):
        raise Unreadable("it is unclear what this mod applies to: write brackets", mod.position)


def _unread(atom: Atom) -> Unreadable:
    return Unreadable(atom.text, atom.position, atom.text.removesuffix(" cannot be read"))


def needless(fence: Atom) -> Unreadable:
    shown = f"{fence.text[0]}…{fence.text[1]}"
    return Unreadable(f"{shown} may be a floor or a notation of its own", fence.position, shown)


def groups_only(fence: Atom) -> bool:
    """Square or curly brackets only group where brackets are needed, and hold some themselves."""
    inside = solid(fence.parts[0])
    has_a_sum = any(x.is_op(*_SIGNS) for x in inside[1:])
    inner = [x for each in inside for x in each.walk()]
    has_brackets = any(x.kind in ("fence", "word", "binom") for x in inner)
    is_rich = has_brackets or any(x.kind == "root" or x.sup for x in inner)
    is_divided = any(x.kind == "frac" or x.is_op("/") for x in inside)
    if has_a_sum:
        return is_rich or not is_divided
    return (is_rich and bool(fence.sup)) or (has_brackets and not is_divided)


def _is_empty(atom: Atom) -> bool:
    return atom.kind == "group" and not atom.parts[0] and atom.is_bare


def _is_proper_fraction(atom: Atom) -> bool:
    texts = [
        "".join(x.text if x.kind == "number" and x.is_bare else "?" for x in part)
        for part in atom.parts
    ]
    return all(map(str.isdecimal, texts)) and int(texts[0]) < int(texts[1])


def _open_binders(term: Node) -> list[Binder]:
    """Those at the end of a term, which a following term may be meant to be under."""
    if isinstance(term, Negate | Multiply):
        return _open_binders(term.parts[-1])
    return [term] if isinstance(term, Repeated | Limit) else []
