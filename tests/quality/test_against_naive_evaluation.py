"""Generated claims that mix families, definitions, ranges, conditions and dots.

The oracle evaluates the tree that the parser gave with loops and fractions. It rewrites nothing: a
sum tries every index in a wide box against the conditions as they were typed.
"""

import math
import operator
import os
import re
from fractions import Fraction
from itertools import product

from hypothesis import HealthCheck, Phase, given, note, settings
from hypothesis import strategies as st

from conjcheck import check
from conjcheck.formula.calculus.sums import Sum
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.plain.parser import Names, parse_expression, parse_logic
from conjcheck.formula.tree import (
    Add,
    And,
    Call,
    Compare,
    Divide,
    Divides,
    Member,
    Multiply,
    Name,
    Negate,
    Numeral,
    Power,
    Property,
)

TIMES = int(os.environ.get("CONJCHECK_PROPERTY_TIMES", "1"))
BOX = range(-9, 14)
SIGNS = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le}
SIGNS |= {">": operator.gt, ">=": operator.ge}
FUNCTIONS = {"Abs": abs, "Max": max, "Mod": operator.mod, "floor": math.floor}
#: The most special case of each comes first.
DEFINITIONS = {
    "r": [("0", "5"), ("t", "1/t")],
    "g": [("1", "0"), ("2", "7"), ("t", "t^2")],
    "u": [("0", "1"), ("t", "2*u(t - 1) + t")],
}
NAMES = Names(defined=dict.fromkeys(DEFINITIONS, 1))


def examples(count):
    return settings(
        max_examples=count * TIMES, phases=[Phase.generate], suppress_health_check=list(HealthCheck)
    )


def naive(node, at):
    """`at` holds the variables, and entries such as "x[1]". It raises KeyError for one it lacks."""
    if isinstance(node, Numeral):
        return Fraction(str(node.label))
    if isinstance(node, Name):
        return at[node.label]
    if isinstance(node, Sum):
        low, high = (naive(end, at) for end in node.parts[1:3])
        terms = (naive(node.body, at | {node.label: Fraction(k)}) for k in BOX if low <= k <= high)
        return sum(terms, Fraction(0))
    parts = [naive(part, at) for part in node.parts]
    if isinstance(node, Entry):
        return at[f"{node.label}[{parts[0]}]"]
    if isinstance(node, Reference):
        cases = DEFINITIONS[node.name]
        body = next(body for head, body in cases if head in ("t", str(parts[0])))
        return naive(parse_expression(body, NAMES, []), {"t": parts[0]})
    rules = {
        Add: lambda: sum(parts),
        Multiply: lambda: math.prod(parts),
        Negate: lambda: -parts[0],
        Divide: lambda: parts[0] / parts[1],
        Power: lambda: parts[0] ** parts[1],
        Call: lambda: Fraction(FUNCTIONS[node.label.name](*parts)),
        Compare: lambda: SIGNS[node.label](*parts),
        And: lambda: all(parts),
        Member: lambda: node.label != "Z" or parts[0].denominator == 1,
        Divides: lambda: parts[1] % parts[0] == 0,
        Property: lambda: parts[0] % 2 == (node.label == "odd"),
    }
    return rules[type(node)]()


def value(text, at):
    return naive(parse_expression(text, NAMES, []), at)


def is_true(text, at):
    return naive(parse_logic(text, NAMES, []), at)


def total(term, conditions, at):
    """The sum over all i and j in the box that meet some conditions."""
    indices = [x for x in "ij" if re.search(rf"\b{x}\b", " ".join(conditions))]
    tests = [parse_logic(x, NAMES, []) for x in conditions]
    every = product(map(Fraction, BOX), repeat=len(indices))
    places = (at | dict(zip(indices, each, strict=True)) for each in every)
    return sum(value(term, x) for x in places if all(naive(test, x) for test in tests))


def checked(statement, where, **options):
    define = [f"{name}({x}) = {body}" for name, cases in DEFINITIONS.items() for x, body in cases]
    result = check(statement, where=where, define=define, profile="quick", seed=1, **options)
    note(repr(result))
    return result


RANGES = st.sampled_from(
    [
        ["1 <= i <= n"],
        ["0 < i < n + 1", "i odd"],
        ["n >= i", "i >= 1"],
        ["1 <= i", "2*i <= n + 3"],
        ["1 <= i < j <= n"],
        ["1 <= i <= j <= n", "2 | i + j"],
        ["i + j = n + 1", "i >= 1", "j >= 1"],
        ["1 <= i <= n", "1 <= j <= n", "|i - j| <= 1"],
        ["1 <= i <= n", "i <= j", "3*j < 2*n + i"],
    ]
)
TERMS = st.sampled_from(["x[i]", "r(x[i])", "g(x[i] + 1)", "u(i)*x[i]", "x[i]*x[j]", "x[j] - g(i)"])


def fitting(term, conditions):
    return term if any("j" in x for x in conditions) else term.replace("j", "i")


@examples(20)
@given(
    RANGES,
    TERMS,
    st.integers(1, 4),
    st.lists(st.integers(0, 2), min_size=4, max_size=4),
    st.booleans(),
)
def test_a_sum_has_the_value_that_plain_loops_give(conditions, term, n, entries, is_changed):
    term = fitting(term, conditions)
    at = {f"x[{k}]": Fraction(x) for k, x in enumerate(entries, 1)}
    fixed = [f"{name} = {x}" for name, x in at.items()]
    right = total(term, conditions, at | {"n": Fraction(n)}) + is_changed
    result = checked(f"Sum({term}, {', '.join(conditions)}) = {right}", [f"n = {n}", *fixed])
    assert result.verdict in (("refuted",) if is_changed else ("passed", "proved"))


HYPOTHESES = st.lists(
    st.sampled_from(
        [
            "x[i] >= 0",
            "x[i+1] >= x[i]",
            "x[i] >= y[i]",
            "y[i+1] > y[i]",
            "y[i] >= 1",
            "x[i] = y[i+1] - y[i]",
            "x[i] != g(y[i])",
            "y[1] = 2",
        ]
    ),
    min_size=1,
    max_size=3,
    unique=True,
)


@examples(15)
@given(RANGES, TERMS, HYPOTHESES, st.sampled_from(["= 3*x[n]", "< x[n] + x[1]", "> n*x[1] + 9"]))
def test_a_witness_fails_the_claim_and_meets_each_hypothesis(conditions, term, hypotheses, rest):
    term = fitting(term, conditions)
    where = [*hypotheses, "n >= 2", "x[i] in Q", "y[i] in Q"]
    result = checked(f"Sum({term}, {', '.join(conditions)}) {rest}", where, sizes=range(2, 4))
    assert result.verdict != "error"
    if result.witness is None:
        return
    at = {name: Fraction(str(text)) for name, text in result.witness["inputs"].items()}
    assert not is_true(f"{total(term, conditions, at)} {rest}", at)
    for hypothesis in hypotheses:
        for i in range(1, int(at["n"]) + 1):
            try:
                assert is_true(hypothesis, at | {"i": Fraction(i)})
            except KeyError:
                # Only an entry that the sum does not need, or one past the last, may be missing.
                assert "x[i]" not in hypothesis or "x[i+1]" in hypothesis or f"x[{i}]" not in at


@examples(15)
@given(
    st.sampled_from(["K", "K^2", r"\frac{1}{K}", "2^{K+1}", r"\frac{1}{K^3}"]),
    st.integers(1, 3),
    st.sampled_from([("n", 1, 0), ("(n+1)", 1, 1), ("(2n)", 2, 0), ("(n-1)", 1, -1)]),
    st.integers(7, 9),
)
def test_dots_give_back_the_terms_that_they_were_made_from(term, first, last, n):
    shown = [term.replace("K", str(k)) for k in (first, first + 1, first + 2)]
    plain = term.replace(r"\frac{1}", "1/").replace("{", "(").replace("}", ")")
    end = last[1] * n + last[2]
    right = sum(value(plain, {"K": Fraction(k)}) for k in range(first, end + 1))
    left = " + ".join([*shown, r"\cdots", term.replace("K", last[0])])
    statement = rf"{left} = \frac{{{right.numerator}}}{{{right.denominator}}}"
    assert checked(statement, [f"n = {n}"]).verdict in ("passed", "proved")
