"""From tokens to a tree. What could be read in two ways is refused, with both readings."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

from flint import fmpq, fmpz

from conjcheck.algebra.combinatorics import FAMILIES
from conjcheck.errors import ClaimError
from conjcheck.formula.asymptotics.remainders import Remainder, SmallRemainder, similar
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.inference import COUNTING
from conjcheck.formula.limits.node import SIDES
from conjcheck.formula.objects.finite_sets import InSet
from conjcheck.formula.objects.matrix_values import InMatrices, MatrixProperty
from conjcheck.formula.objects.quantifiers import quantified
from conjcheck.formula.plain.advice import for_unknown_function
from conjcheck.formula.plain.lexer import FormulaError, Token, tokenise
from conjcheck.formula.plain.operators import OPERATORS, Setting, Side, as_truth, distributed
from conjcheck.formula.tree import (
    PROPERTIES,
    RELATIONS,
    SETS,
    Add,
    And,
    Call,
    Compare,
    Congruent,
    Divide,
    Divides,
    Equivalent,
    Implies,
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
    Property,
    call,
)
from conjcheck.formula.ways import Tends
from conjcheck.special.table import CONSTANT_NAMES, ROWS, row_for

DEEPEST = 60
LARGEST_EXPONENT = 10_000

_FENCES = {"|": ("|", "Abs"), "⌊": ("⌋", "floor"), "⌈": ("⌉", "ceiling")}
_ENDS_OF_A_SIDE = {*RELATIONS, "≡", "≢", "~", ",", "and", "or", "=>", "<=>", "in", ":", "end"}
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
        and (following.kind != "[" or following.start != token.stop)
        and tokens[k - 1].kind not in ("in", "notin")
        if following.kind != "^"
        or not _is_function(token.text)
        or not _raises_a_call(tokens[k + 2 :])
    }


def object_names(text: str) -> set[str]:
    """The s of "s in Permutations(n)", and the A and B of "A, B in Matrices(n, R)"."""
    tokens, found = tokenise(text), set()
    for k, (token, following) in enumerate(pairwise(tokens)):
        if token.kind == "in" and following.text in (*FAMILIES, "Matrices") and k:
            found.add(tokens[k - 1].text)
            while k >= 3 and tokens[k - 2].kind == "," and tokens[k - 3].kind == "name":
                k -= 2
                found.add(tokens[k - 1].text)
    return found


@dataclass(frozen=True)
class Names:
    """What the rest of a claim says of the names in one of its texts."""

    variables: Set[str] = frozenset()
    #: With the number of arguments that each takes.
    defined: Mapping[str, int] = field(default_factory=dict)
    #: Those that count how often a derivative is taken.
    orders: Set[str] = frozenset()
    #: Those in its conditions, or in its statement if this is one of them.
    elsewhere: Set[str] = frozenset()
    #: The variables that take an index: permutations, partitions and matrices.
    objects: Set[str] = frozenset()


def parse_expression(text: str, names: Names, doubts: list[Doubt]) -> Node:
    parser = _Parser(text, names, doubts)
    return parser.finish(parser.operand(parser.sum))


def parse_logic(
    text: str, names: Names, doubts: list[Doubt], *, is_statement: bool = False
) -> Node:
    parser = _Parser(text, names, doubts)
    if is_statement:
        parser.refuse_bare_factorial_equation()
    node = parser.truth(parser.disjunction)
    if is_statement and parser.place_follows():
        parser.take(",")
        node = Implies(parser.truth(parser.disjunction), node)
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
    return word in OPERATORS or (word in ROWS and word not in CONSTANT_NAMES)


def _raises_a_call(tokens: list[Token]) -> bool:
    """Whether an exponent and then a bracket follow, as in sin^2(x)."""
    kinds = "".join({"number": "n"}.get(token.kind, token.kind) for token in tokens[:5])
    return kinds.startswith(("n(", "-n(", "(n)(", "(-n)("))


def _with_lone_names_declared(ranges: list[Node]) -> list[Node]:
    """In "forall k, 1 <= k <= n", the lone k only names the variable."""
    found = []
    for place, each in enumerate(ranges):
        following = next((x for x in ranges[place:] if not isinstance(x, Name)), each)
        is_last = following is each
        is_lone = isinstance(each, Name) and (is_last or each.label in following.free)
        if is_lone and COUNTING.fullmatch(each.label):
            each = Member(each, label="Z")
        found.append(each)
    return found


class _Parser:
    def __init__(self, text: str, names: Names, doubts: list[Doubt]) -> None:
        self._text, self._names, self._doubts = text, names, doubts
        self._variables = names.variables | bare_names(text)
        self._objects = names.objects | object_names(text)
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
        if (truth := as_truth(node)) is None:
            raise self._error("expected a relation, with one of = != < <= > >= in", start)
        return truth

    def operand(self, rule: Callable[[], Node]) -> Node:
        start = self._next
        return self._as_operand(rule(), start)

    def _as_operand(self, node: Node, start: Token) -> Node:
        if isinstance(node, Logical | Listing):
            what = "list" if isinstance(node, Listing) else "relation"
            raise self._error(f"expected a number here, not a {what}", start)
        return node

    def disjunction(self) -> Node:
        start, node = self._next, self._alternatives()
        if (arrow := self.take("=>", "<=>")) is None:
            return node
        parts = self._as_truth(node, start), self.truth(self._alternatives)
        if self._next.kind in ("=>", "<=>"):
            raise self._error("a chain of implications is ambiguous: use brackets, or 'and'")
        return (Implies if arrow.kind == "=>" else Equivalent)(*parts)

    def _alternatives(self) -> Node:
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
        is_quantified = self._next.text in ("exists", "forall")
        if is_quantified and self._tokens[self._index + 1].kind in ("name", "number", "-", "|"):
            return self._quantifier()
        if not self.take("not"):
            return self._relation()
        self._deeper()
        node = Not(self.truth(self._negation))
        self._deeper(-1)
        return node

    def _quantifier(self) -> Node:
        """Its body runs to the closing bracket."""
        first, word = self._index, self._expect("name")
        self._deeper()
        ranges = [self._alternatives()]
        while self.take(","):
            ranges.append(self._alternatives())
        self._expect(":", f" after the ranges of {word.text}")
        body = self.truth(self.disjunction)
        self._deeper(-1)
        form = f"each variable with its range, as in {word.text} k in Z, 1 <= k <= n: ..."
        try:
            ranges = _with_lone_names_declared(ranges)
            return quantified(word.text, distributed(ranges, form), body, self._outside(first))
        except ClaimError as error:
            raise self._error(str(error), word) from None

    def _outside(self, first: int) -> Set[str]:
        """The names in all the claim but for the tokens from there to here."""
        around = [*self._tokens[:first], *self._tokens[self._index :]]
        return self._names.elsewhere | {x.text for x in around if x.kind == "name"}

    def place_follows(self) -> bool:
        """Whether words such as "as x -> oo" come next."""
        ahead = self._tokens[self._index + (self._next.kind == ",") :][:3]
        return ahead[0].text == "as" and [x.kind for x in ahead[1:]] == ["name", "->"]

    def _place(self) -> Node:
        variable = Name(self._expect("name").text)
        self._expect("->")
        point, side = self.operand(self.sum), self.take("side")
        return Tends(variable, point, Numeral(fmpq(SIDES[side.text] if side else 0)))

    def _relation(self) -> Node:
        if self._next.kind == "name" and self.place_follows():
            self._index += 1
        if self._next.kind == "name" and self._tokens[self._index + 1].kind == "->":
            return self._place()
        start, members = self._next, self._listed_names() or [self.sum()]
        if self._next.kind == "not" and self._tokens[self._index + 1].kind == "in":
            self._index += 1
            self._tokens[self._index] = self._next._replace(kind="notin")
        is_denied = self._next.kind == "not" and self._tokens[self._index + 1].kind == "property"
        parts: list[Node]
        if is_denied or self._next.kind == "property":
            self._index += is_denied
            parts = []
            while word := self.take("property"):
                kind = Property if word.text in PROPERTIES else MatrixProperty
                tests = [kind(self._as_operand(x, start), label=word.text) for x in members]
                parts += map(Not, tests) if is_denied else tests
        elif self._next.kind in ("|", "∤") and not self._inside_bars:
            is_denied = self._next.kind == "∤"
            self._index += 1
            divides = Divides(self._as_operand(members[0], start), self.operand(self.sum))
            parts = [Not(divides) if is_denied else divides]
        elif keyword := self.take("in", "notin"):
            test = self._set()
            parts = [test(self._as_operand(member, start)) for member in members]
            parts = [Not(part) if keyword.kind == "notin" else part for part in parts]
        else:
            lefts, parts = members, []
            while relation := self.take(*RELATIONS, "≡", "≢", "~"):
                right = self.operand(self.sum)
                for left in (self._as_operand(x, start) for x in lefts):
                    if relation.kind == "~":
                        parts.append(similar(left, right))
                    else:
                        parts.append(Compare(left, right, label=relation.kind))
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
        """The x, y of "x, y in R", "x[i], y[i] > 0" or "p, q prime"."""
        end, count = self._index, 0
        while not self._depth and self._tokens[end].kind == "name":
            kinds = [token.kind for token in self._tokens[end + 1 :]]
            end += 1 + (kinds.index("]") + 1 if kinds[0] == "[" and "]" in kinds else 0)
            count += 1
            if self._tokens[end].kind != ",":
                break
            end += 1
        is_closed = self._tokens[end - 1].kind != ","
        if (
            count < 2
            or not is_closed
            or self._tokens[end].kind not in ("in", "property", *RELATIONS)
        ):
            return []
        names = [self._atom()]
        while self.take(","):
            names.append(self._atom())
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
        if self._next.text in (*FAMILIES, "Matrices"):
            return self._set_of_objects()
        if self._next.text in ("N", "ℕ", "NN", "Naturals"):
            raise self._error('N may start at 0 or at 1: write "n in Z" with "n >= 0" or "n >= 1"')
        if self._next.text not in _SET_NAMES:
            raise self._error(f"expected Z, Q, R, C or an interval, but found {self._found()}")
        letter = _SET_NAMES[self._expect("name").text]
        return lambda x: Member(x, label=letter)

    def _set_of_objects(self) -> Callable[[Node], Node]:
        word = self._expect("name")
        self._expect("(")
        sizes = self._arguments(")")
        if word.text in FAMILIES:
            if len(sizes) != 1:
                raise self._error(f"write {word.text}(n)", word)
            return lambda x: InSet(x, sizes[0], label=word.text)
        if len(sizes) not in (2, 3) or (entries := sizes.pop().text()) not in _SET_NAMES:
            raise self._error("write Matrices(n, R) or Matrices(m, n, R), or with Z, Q or C", word)
        return lambda x: InMatrices(x, sizes[0], sizes[-1], label=_SET_NAMES[entries])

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
            return not self._inside_bars and not self._bar_divides()
        if self._modulus_follows() or self.place_follows():
            return False
        return self._next.kind in ("name", "(", "√", "⌊", "⌈")

    def _bar_divides(self) -> bool:
        """Whether the next bar has no partner before the end of this side."""
        bars = depth = 0
        for token in self._tokens[self._index :]:
            depth += (token.kind in "([{") - (token.kind in ")]}")
            if depth < 0 or (not depth and token.kind in _ENDS_OF_A_SIDE):
                break
            bars += not depth and token.kind == "|"
        return bool(bars % 2)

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
        if self._next.text == "dir" and self._tokens[self._index + 1].kind == "=":
            self._index += 2 * (self._tokens[self._index + 2].kind == "side")
        if side := self.take("side"):
            return Side(label=side.text)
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
        if (indexed := self._indexed(token)) is not None:
            return indexed
        if word in self._names.defined and (
            self._next.kind == "(" or not self._names.defined[word]
        ):
            if not self._names.defined[word]:
                return Name(word)
            self._index += 1
            return Reference(
                *(self._as_operand(x, token) for x in self._arguments(")")), label=word
            )
        if word in ("O", "Order", "o") and self._next.kind == "(" and word not in self._variables:
            self._index += 1
            return (SmallRemainder if word == "o" else Remainder)(*self._arguments(")"))
        raised = self._next.kind == "^" and _raises_a_call(self._tokens[self._index + 1 :])
        if raised and _is_function(word) and word not in self._variables:
            return self._raised_call(token)
        if self._next.kind != "(" or self._modulus_follows():
            return Name(word)
        if not _is_function(word):
            if word in self._variables or word in CONSTANT_NAMES:
                self._called[self._index] = token
                return Name(word)
            raise self._error(f"unknown function {word}; {for_unknown_function(word)}", token)
        first = self._index - 1
        self._expect("(")
        arguments = self._arguments(")")
        if word in OPERATORS:
            return self._operator(token, first, arguments)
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

    def _operator(self, token: Token, first: int, arguments: list[Node]) -> Node:
        def is_order(name: str, body: Node) -> bool:
            self._doubts.append(Doubt(Form.ORDER, body, name, self._text, token.start))
            return name in self._names.orders

        outside = self._outside(first)
        self._deeper(len(arguments))
        self._deeper(-len(arguments))
        try:
            return OPERATORS[token.text](arguments, Setting(token.text, outside, is_order))
        except ClaimError as error:
            raise self._error(str(error), token) from None

    def _indexed(self, token: Token) -> Node | None:
        """x[i], x_{i+1} or x_(i+1)."""
        word, opening = token.text.removesuffix("_"), self._next
        is_lowered = word != token.text and opening.kind in ("{", "(")
        is_plain = word in self._variables - self._objects or word in ("pi", "Pi")
        is_bracketed = opening.kind == "[" and opening.start == token.stop and not is_plain
        if not (
            is_lowered or is_bracketed or (opening.kind == "[" and word in self._names.defined)
        ):
            return None
        self._index += 1
        closing = {"[": "]", "{": "}", "(": ")"}[opening.kind]
        indices = [self._as_operand(x, token) for x in self._arguments(closing)]
        if not indices:
            raise self._error("an index is missing", opening)
        return (Reference if word in self._names.defined else Entry)(*indices, label=word)
