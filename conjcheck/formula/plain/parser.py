"""From tokens to a tree. What could be read in two ways is refused, with both readings."""

from __future__ import annotations

from collections.abc import Callable, Set
from difflib import get_close_matches
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq, fmpz

from conjcheck.formula.calculus.derivatives import Derivative
from conjcheck.formula.calculus.integrals import Integral
from conjcheck.formula.calculus.sums import Product, Sum
from conjcheck.formula.plain.lexer import FormulaError, Token, tokenise
from conjcheck.formula.tree import (
    RELATIONS,
    SETS,
    Add,
    And,
    Binder,
    Call,
    Compare,
    Congruent,
    Divide,
    Listing,
    Logical,
    Member,
    Multiply,
    Name,
    Negate,
    Node,
    Not,
    Numeral,
    Or,
    Power,
    call,
)
from conjcheck.special.table import CONSTANT_NAMES, ROWS, row_for

DEEPEST = 60
LARGEST_EXPONENT = 10_000

_OPERATORS: dict[str, type[Binder]] = {
    **dict.fromkeys(["Sum", "sum", "summation", "Sigma"], Sum),
    **dict.fromkeys(["Product", "product", "prod"], Product),
    **dict.fromkeys(["Integral", "integral", "integrate"], Integral),
    **dict.fromkeys(["Derivative", "diff"], Derivative),
}
_FENCES = {"|": ("|", "Abs"), "⌊": ("⌋", "floor"), "⌈": ("⌉", "ceiling")}
_SET_NAMES = {"Integers": "Z", "Rationals": "Q", "Reals": "R", "Complexes": "C"}
_SET_NAMES |= {text: letter for letter in SETS for text in (letter, letter * 2)}


class Form(Enum):
    #: [x]
    BRACKETS = auto()
    #: pi(x)
    CALLED = auto()
    #: The n of diff(f, x, n).
    ORDER = auto()


class Doubt(NamedTuple):
    """Notation whose reading depends on the sets of the variables, which are known only later."""

    form: Form
    #: What is in the brackets, or what is differentiated.
    node: Node
    #: The name that is called, or that may be an order.
    word: str
    text: str
    position: int


def bare_names(text: str) -> set[str]:
    """The names that somewhere stand without arguments, and so are variables or constants."""
    tokens = tokenise(text)
    return {
        token.text
        for k, (token, following) in enumerate(pairwise(tokens))
        if token.kind == "name"
        and following.kind != "("
        and tokens[k - 1].kind not in ("in", "notin")
        if following.kind != "^"
        or not _is_function(token.text)
        or not _raises_a_call(tokens[k + 2 :])
    }


def parse_expression(text: str, variables: Set[str], doubts: list[Doubt]) -> Node:
    parser = _Parser(text, variables | bare_names(text), doubts)
    return parser.finish(parser.operand(parser.sum))


def parse_logic(
    text: str,
    variables: Set[str],
    doubts: list[Doubt],
    *,
    is_statement: bool = False,
    orders: Set[str] = frozenset(),
) -> Node:
    """`orders` are the names that count how often a derivative is taken."""
    parser = _Parser(text, variables | bare_names(text), doubts, orders)
    if is_statement:
        parser.refuse_bare_factorial_equation()
    node = parser.truth(parser.disjunction)
    parts = [node]
    while not is_statement and parser.take(","):
        parts.append(parser.truth(parser.disjunction))
    for one, other in pairwise(parts):
        rising = {(one.relation or "=")[0], (other.relation or "=")[0]} in ({"<"}, {">"})
        if (
            rising
            and isinstance(one.parts[1], Name)
            and isinstance(other.parts[0], Name)
            and not one.parts[0].free
        ):
            message = "this is ambiguous: give each variable its own condition, as in 0 < x < 1"
            raise FormulaError(message, text, text.index(","))
    return parser.finish(node if len(parts) == 1 else And(*parts))


def _is_function(word: str) -> bool:
    return word in _OPERATORS or (word in ROWS and word not in CONSTANT_NAMES)


def _raises_a_call(tokens: list[Token]) -> bool:
    """Whether an exponent and then a bracket follow, as in sin^2(x)."""
    kinds = "".join({"number": "n"}.get(token.kind, token.kind) for token in tokens[:5])
    return kinds.startswith(("n(", "-n(", "(n)(", "(-n)("))


class _Parser:
    def __init__(
        self, text: str, variables: Set[str], doubts: list[Doubt], orders: Set[str] = frozenset()
    ) -> None:
        self._text, self._variables, self._doubts, self._orders = text, variables, doubts, orders
        self._called: dict[int, Token] = {}
        self._tokens = tokenise(text)
        self._index = self._depth = 0
        self._inside_bars = False

    @property
    def _next(self) -> Token:
        return self._tokens[self._index]

    def take(self, *kinds: str) -> Token | None:
        if self._next.kind not in kinds:
            return None
        self._index += 1
        return self._tokens[self._index - 1]

    def _expect(self, kind: str, purpose: str = "") -> Token:
        if (token := self.take(kind)) is None:
            wanted = "a variable" if kind == "name" else repr(kind)
            raise self._error(f"expected {wanted}{purpose}, but found {self._found()}")
        return token

    def _found(self) -> str:
        return self._next.text if self._next.kind == "end" else repr(self._next.text)

    def _error(self, message: str, token: Token | None = None) -> FormulaError:
        return FormulaError(message, self._text, (token or self._next).start)

    def _since(self, index: int) -> str:
        return self._text[self._tokens[index].start : self._tokens[self._index - 1].stop]

    def _ambiguous(self, start: int, one: str, other: str) -> FormulaError:
        message = f"{self._since(start)} is ambiguous: write {one} or {other}"
        return self._error(message, self._tokens[start])

    def _deeper(self, levels: int = 1) -> None:
        self._depth += levels
        if self._depth > DEEPEST:
            raise self._error(f"a formula may be nested {DEEPEST} levels deep")

    def finish(self, node: Node) -> Node:
        if self._next.kind != "end":
            advice = "; decimals are written with a point" if self._next.kind == "," else ""
            raise self._error(f"unexpected {self._found()}{advice}")
        return node

    def refuse_bare_factorial_equation(self) -> None:
        relations = [k for k, token in enumerate(self._tokens) if token.kind in RELATIONS]
        for k in relations[:1]:
            before, token = self._tokens[k - 1 : k + 1] if k else self._tokens[:1] * 2
            if token.text == "!=" and before.stop == token.start:
                left, right = self._text[: token.start].strip(), self._text[token.stop :].strip()
                raise self._error(
                    f"!= is ambiguous: write {left}! = {right} or {left} != {right}", token
                )

    def truth(self, rule: Callable[[], Node]) -> Node:
        start = self._next
        return self._as_truth(rule(), start)

    def _as_truth(self, node: Node, start: Token) -> Node:
        if node.calls("isprime"):
            return Compare(node, Numeral(fmpq(1)), label="=")
        if not isinstance(node, Logical):
            raise self._error("expected a relation, with one of = != < <= > >= in", start)
        return node

    def operand(self, rule: Callable[[], Node]) -> Node:
        start = self._next
        return self._as_operand(rule(), start)

    def _as_operand(self, node: Node, start: Token) -> Node:
        if isinstance(node, Logical | Listing):
            what = "list" if isinstance(node, Listing) else "relation"
            raise self._error(f"expected a number here, not a {what}", start)
        return node

    def disjunction(self) -> Node:
        return self._joined("or", lambda: self._joined("and", self._negation))

    def _joined(self, keyword: str, rule: Callable[[], Node]) -> Node:
        start, first = self._next, rule()
        if self._next.kind != keyword:
            return first
        parts = [self._as_truth(first, start)]
        while self.take(keyword):
            parts.append(self.truth(rule))
        return (And if keyword == "and" else Or)(*parts)

    def _negation(self) -> Node:
        if not self.take("not"):
            return self._relation()
        self._deeper()
        node = Not(self.truth(self._negation))
        self._deeper(-1)
        return node

    def _relation(self) -> Node:
        start, members = self._next, self._listed_names() or [self.sum()]
        if self._next.kind == "not" and self._tokens[self._index + 1].kind == "in":
            self._index += 1
            self._tokens[self._index] = self._next._replace(kind="notin")
        if keyword := self.take("in", "notin"):
            test = self._set()
            parts = [test(self._as_operand(member, start)) for member in members]
            parts = [Not(part) if keyword.kind == "notin" else part for part in parts]
        else:
            lefts, parts = members, []
            while relation := self.take(*RELATIONS, "≡", "≢"):
                right = self.operand(self.sum)
                parts += [
                    Compare(self._as_operand(x, start), right, label=relation.kind) for x in lefts
                ]
                lefts = [right]
            parts = self._with_modulus(parts)
        return members[0] if not parts else parts[0] if len(parts) == 1 else And(*parts)

    def _modulus_follows(self) -> bool:
        """Whether `mod m` or `(mod m)` comes next, and not the function mod(a, m)."""
        index = self._index + (self._next.kind == "(")
        if self._tokens[index].text != "mod":
            return False
        depth = 0
        for token in self._tokens[index + 1 :]:
            depth += (token.kind == "(") - (token.kind == ")")
            if depth <= 0 or (depth == 1 and token.kind == ","):
                break
        return depth <= 0 or token.kind != ","

    def _with_modulus(self, links: list[Node]) -> list[Node]:
        """In a chain that has ≡, an = stays exact."""
        signs = {link.label for link in links}
        if not self._modulus_follows():
            if signs & {"≡", "≢"}:
                raise self._error("a congruence needs its modulus: write a ≡ b (mod m)")
            return links
        bracketed, word = self.take("("), self._expect("name")
        if not links or not (bracketed or signs & {"≡", "≢"}):
            advice = "write a ≡ b (mod m) for a congruence, or Mod(b, m) for the remainder"
            raise self._error(f"mod is ambiguous here: {advice}", word)
        if not signs <= {"=", "!=", "≡", "≢"}:
            raise self._error("an inequality has no modulus", word)
        modulus = self.operand(self.sum)
        if bracketed:
            self._expect(")", " to close the modulus")

        def congruence(link: Node) -> Node:
            if link.label == "=" and signs & {"≡", "≢"}:
                return link
            node = Congruent(*link.parts, modulus)
            return node if link.label in ("=", "≡") else Not(node)

        return [*map(congruence, links)]

    def _listed_names(self) -> list[Node]:
        """The x, y of "x, y in R" or "x, y > 0"."""
        end = self._index
        while self._tokens[end].kind == "name" and self._tokens[end + 1].kind == ",":
            end += 2
        if end == self._index or self._depth or self._tokens[end].kind != "name":
            return []
        if self._tokens[end + 1].kind not in ("in", *RELATIONS):
            return []
        names: list[Node] = [Name(token.text) for token in self._tokens[self._index : end + 1 : 2]]
        self._index = end + 1
        return names

    def _set(self) -> Callable[[Node], Node]:
        if self.take("{"):
            elements = self._arguments("}")
            whole = all(
                str(each.label).isdecimal() and isinstance(each, Numeral) for each in elements
            )
            return lambda x: And(
                Member(x, label="Z" if whole else "C"),
                Or(*(Compare(x, each, label="=") for each in elements)),
            )
        if opening := self.take("[", "("):
            low = self.operand(self.sum)
            self._expect(",", " between the ends of an interval")
            high = self.operand(self.sum)
            closing = self.take("]") or self._expect(")", " to close the interval")
            above, below = ("<=" if end.kind in "[]" else "<" for end in (opening, closing))
            return lambda x: And(
                Member(x, label="R"), Compare(low, x, label=above), Compare(x, high, label=below)
            )
        if self._next.text in ("N", "ℕ", "NN", "Naturals"):
            raise self._error('N may start at 0 or at 1: write "n in Z" with "n >= 0" or "n >= 1"')
        if self._next.text not in _SET_NAMES:
            raise self._error(f"expected Z, Q, R, C or an interval, but found {self._found()}")
        letter = _SET_NAMES[self._expect("name").text]
        return lambda x: Member(x, label=letter)

    def sum(self) -> Node:
        start, terms = self._next, [self._term()]
        while sign := self.take("+", "-"):
            self._as_operand(terms[0], start)
            term = self.operand(self._term)
            terms.append(term if sign.kind == "+" else Negate(term))
        return terms[0] if len(terms) == 1 else Add(*terms)

    def _term(self) -> Node:
        first, depth = self._index, self._depth
        factors = [self._signed()]
        slash = None
        while True:
            before = self._index
            operator = self.take("*", "/", "%")
            if operator is None and not self._starts_factor():
                break
            self._as_operand(factors[0], self._tokens[first])
            if operator is None and slash is not None:
                left, divisor = self._since(first), self._since(slash + 1)
                self._power()
                top, rest = left.removesuffix(divisor), self._since(before)
                raise self._ambiguous(first, f"({left})*{rest}", f"{top}({divisor}*{rest})")
            right = self.operand(self._signed if operator else self._power)
            slash = before if operator and operator.kind != "*" else None
            if operator is None or operator.kind == "*":
                factors.append(right)
            else:
                self._deeper()
                left_node = factors[0] if len(factors) == 1 else Multiply(*factors)
                factors = [
                    Divide(left_node, right)
                    if operator.kind == "/"
                    else call("Mod", left_node, right)
                ]
        self._depth = depth
        return factors[0] if len(factors) == 1 else Multiply(*factors)

    def _starts_factor(self) -> bool:
        if self._next.kind == "number":
            raise self._error(f"an operator is missing before {self._next.text}")
        if self._next.kind == "|":
            return not self._inside_bars
        if self._modulus_follows():
            return False
        return self._next.kind in ("name", "(", "√", "⌊", "⌈")

    def _signed(self) -> Node:
        if (sign := self.take("-", "+")) is None:
            return self._power()
        self._deeper()
        node = self.operand(self._signed)
        self._deeper(-1)
        return Negate(node) if sign.kind == "-" else node

    def _power(self) -> Node:
        first, base = self._index, self._factorials()
        if not self.take("^"):
            return base
        self._deeper()
        start, exponent = self._index, self.operand(self._signed)
        self._deeper(-1)
        last = self._tokens[self._index - 1]
        if self._next.kind == "name" and last.kind != ")" and last.stop == self._next.start:
            left, raised, before = self._since(first), self._since(start), self._index
            self._power()
            rest = self._since(before)
            raise self._ambiguous(
                first, f"{left}*{rest}", f"{left.removesuffix(raised)}({raised}*{rest})"
            )
        return Power(self._as_operand(base, self._tokens[first]), exponent)

    def _factorials(self) -> Node:
        start, node = self._next, self._atom()
        if not self.take("!"):
            return node
        return call("factorial2" if self.take("!") else "factorial", self._as_operand(node, start))

    def _atom(self) -> Node:
        token = self.take("number", "name", "(", "[", "√", *_FENCES)
        if token is None:
            raise self._error(f"expected a number, a name or '(', but found {self._found()}")
        if token.kind == "number":
            return Numeral(self._value(token))
        self._deeper()
        inside_bars = self._inside_bars
        if token.kind == "name":
            node = self._named(token)
        elif token.kind == "√":
            first, node = self._index, call("sqrt", self.operand(self._atom))
            if self._next.kind == "^" and self._tokens[self._index - 1].kind != ")":
                radicand = self._since(first)
                raise self._ambiguous(first - 1, f"sqrt({radicand})^2", f"sqrt({radicand}^2)")
            if self._next.kind == "name" and self._tokens[self._index - 1].kind != ")":
                radicand, rest = self._since(first), self._expect("name").text
                raise self._ambiguous(
                    first - 1, f"sqrt({radicand})*{rest}", f"sqrt({radicand}*{rest})"
                )
        elif token.kind in _FENCES:
            closing, function = _FENCES[token.kind]
            self._inside_bars = token.kind == "|"
            node = call(function, self.operand(self.sum))
            self._expect(closing, f" to close the {token.kind} at column {token.start + 1}")
        else:
            called = self._called.get(self._index - 1)
            parts = self._arguments(")" if token.kind == "(" else "]")
            grouping = len(parts) == 1 and self._tokens[self._index - 2].kind != ","
            if grouping and (called or token.kind == "["):
                kind, place = (Form.CALLED, called) if called else (Form.BRACKETS, token)
                self._doubts.append(Doubt(kind, parts[0], place.text, self._text, place.start))
            node = parts[0] if grouping else Listing(*parts)
        self._inside_bars = inside_bars
        self._deeper(-1)
        return node

    def _value(self, token: Token) -> fmpq:
        mantissa, _, exponent = token.text.lower().partition("e")
        whole, _, decimals = mantissa.partition(".")
        if len(exponent) > 7 or abs(int(exponent or 0)) > LARGEST_EXPONENT:
            raise self._error(f"a number's exponent may be up to {LARGEST_EXPONENT:,}", token)
        return fmpz(whole + decimals) * fmpq(10) ** (int(exponent or 0) - len(decimals))

    def _arguments(self, closing: str) -> list[Node]:
        opening, inside_bars = self._tokens[self._index - 1], self._inside_bars
        self._inside_bars = False
        parts: list[Node] = []
        while not self.take(closing):
            parts.append(self.disjunction())
            if not self.take(","):
                self._expect(closing, f" to close the {opening.text} at column {opening.start + 1}")
                break
        self._inside_bars = inside_bars
        return parts

    def _named(self, token: Token) -> Node:
        word = token.text
        raised = self._next.kind == "^" and _raises_a_call(self._tokens[self._index + 1 :])
        if raised and _is_function(word) and word not in self._variables:
            return self._raised_call(token)
        if self._next.kind != "(" or self._modulus_follows():
            return Name(word)
        if not _is_function(word):
            if word in self._variables or word in CONSTANT_NAMES:
                self._called[self._index] = token
                return Name(word)
            close = get_close_matches(word, [*ROWS, *_OPERATORS], n=1)
            close = [each for each in ROWS if each.lower() == word.lower()] or close
            advice = f"did you mean {close[0]}?" if close else f"for a product, write {word}*(...)"
            raise self._error(f"unknown function {word}; {advice}", token)
        first = self._index - 1
        self._expect("(")
        arguments = self._arguments(")")
        if word in _OPERATORS:
            return self._operator(token, arguments)
        row = row_for(word, len(arguments))
        if word in self._variables and len(arguments) == 1:
            if row is not None:
                inside = self._since(first + 1)
                raise self._ambiguous(
                    first, f"{word}*{inside}", f"another name for the variable {word}"
                )
            self._index = first + 1
            self._called[self._index] = token
            return Name(word)
        if row is None:
            forms = " or ".join(each.signature for each in ROWS[word])
            raise self._error(f"{word} is written {forms}", token)
        lists = [each for k, each in enumerate(arguments) if row.takes_list_at(k)]
        self._doubts[:] = [
            x for x in self._doubts if x.form is not Form.BRACKETS or x.node not in lists
        ]
        parts = [
            Listing(*(each.parts if isinstance(each, Listing) else (each,)))
            if row.takes_list_at(k)
            else each
            for k, each in enumerate(arguments)
        ]
        for k, part in enumerate(parts):
            for each in part.parts if row.takes_list_at(k) else [part]:
                self._as_operand(each, token)
        return Call(*parts, label=row)

    def _raised_call(self, token: Token) -> Node:
        self._expect("^")
        exponent = self._atom() if self._next.kind != "-" else self._signed()
        if not isinstance(exponent, Numeral):
            word = token.text
            message = f"{word}^-1 is ambiguous: write 1/{word}(x) or the inverse function's name"
            raise self._error(message, token)
        return Power(self._named(token), exponent)

    def _operator(self, token: Token, arguments: list[Node]) -> Node:
        kind = _OPERATORS[token.text]
        usage = (
            f"{kind.__name__}(f, (k, from, to))"
            if kind is not Derivative
            else f"{token.text}(f, x) or (f, x, n)"
        )
        if len(arguments) < 2:
            raise self._error(f"write {usage}", token)
        node, rest = self._as_operand(arguments[0], token), arguments[1:]
        if kind is Derivative:
            rest = self._with_orders(token, node, rest)
        elif len(rest) == 3 and isinstance(rest[0], Name):
            rest = [Listing(*rest)]
        for limits in rest:
            size = 2 if kind is Derivative else 3
            if (
                not isinstance(limits, Listing)
                or len(limits.parts) != size
                or not isinstance(limits.parts[0], Name)
            ):
                raise self._error(f"write {usage}", token)
            bounds = [self._as_operand(part, token) for part in limits.parts[1:]]
            self._deeper()
            variable = limits.parts[0].label
            node = (
                Derivative.of(node, variable, *bounds)
                if kind is Derivative
                else kind(node, *bounds, label=variable)
            )
        self._deeper(-len(rest))
        return node

    def _with_orders(self, token: Token, body: Node, arguments: list[Node]) -> list[Node]:
        """Pairs of a variable and an order, from SymPy's `x, 2, y`."""
        pairs: list[Node] = []
        lacks_order = False
        for each in arguments:
            is_name = isinstance(each, Name)
            if lacks_order and is_name and each.label != pairs[-1].parts[0].label:
                self._doubts.append(Doubt(Form.ORDER, body, each.label, self._text, token.start))
            is_order = each.label in self._orders if is_name else not isinstance(each, Listing)
            if lacks_order and is_order:
                pairs[-1] = Listing(pairs[-1].parts[0], each)
            else:
                pairs.append(each if isinstance(each, Listing) else Listing(each, Numeral(fmpq(1))))
            lacks_order = is_name and not (lacks_order and is_order)
        return pairs
