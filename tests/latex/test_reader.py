from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from conjcheck import check
from conjcheck.errors import ClaimError
from conjcheck.formula.plain.parser import Names, parse_expression, parse_logic
from conjcheck.formula.tree import Add, Divide, Multiply, Name, Negate, Numeral
from conjcheck.latex.atoms import atoms_of
from conjcheck.latex.reader import read
from conjcheck.latex.relations import Relations
from conjcheck.latex.tokens import tokens_of


@pytest.mark.parametrize(
    ("true", "right", "wrong"),
    [
        (r"\frac12 + \tfrac{1}{3} = {5 \over 6}", "5", "7"),
        (r"\sin 2x = 2 \sin x \cos x", r"\cos", r"\sin"),
        (r"\sum_{k=0}^{n} \binom{n}{k} = 2^n, \quad n \ge 0", "k=0", "k=1"),
        (r"1 + 3 + 5 + \cdots + (2n-1) = n^2, \quad n \ge 1", "n^2", "n^3"),
        (r"\int_0^1 \frac{dx}{1+x^2} = \frac{\pi}{4}", "4", "2"),
        (r"\left\lfloor \sqrt[3]{30} \right\rfloor = 3", "30", "20"),
        (r"\sum_{d \mid 12} d = 28", "12", "14"),
    ],
)
def test_a_formula_and_its_misprint(true, right, wrong):
    assert check(true, seed=1, profile="quick").verdict in ("passed", "proved")
    assert check(true.replace(right, wrong), seed=1, profile="quick").verdict == "refuted"


def value(node):
    if isinstance(node, Name | Numeral):
        return {"x": Fraction(17, 101), "y": Fraction(-29, 13)}.get(node.label) or Fraction(
            str(node.label)
        )
    first, *rest = map(value, node.parts)
    for each in rest:
        first = {Add: first.__add__, Multiply: first.__mul__, Divide: first.__truediv__}[
            type(node)
        ](each)
    return -first if isinstance(node, Negate) else first


FORMULAS = st.recursive(
    st.sampled_from(["x", "y", "2", "3", "10"]),
    lambda inner: (
        st.builds("({}) {} ({})".format, inner, st.sampled_from("+-*/"), inner)
        | inner.map("-({})".format)
    ),
    max_leaves=8,
)


@settings(max_examples=200)
@given(FORMULAS)
def test_printed_latex_reads_back_to_the_same_value(text):
    tree = parse_expression(text, Names(), [])
    atoms = atoms_of(tokens_of(tree.latex()))
    with suppress(ZeroDivisionError):
        assert value(Relations(atoms, {}).expression(atoms)) == value(tree)


PIECES = (
    r"x n 2 + - = < ^ _ { } ( ) | ! , & \\ \frac \sum \int dx \left( \right) \sin \cdots \lim \to"
)


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES.split()), max_size=10).map(" ".join))
def test_any_text_is_read_or_refused(text):
    with suppress(ClaimError):
        assert read(text, [], [], [], latex=True).statement.text()
    with suppress(ClaimError):
        assert parse_logic(text.replace("\\", ""), Names(), []).text()


@pytest.mark.parametrize("text", [r"z = 2 \pm \sqrt{3}", r"\binom{52}{5} = 2,598,960"])
def test_what_would_be_misread_is_refused(text):
    with pytest.raises(ClaimError):
        read(text, [], [], [], latex=True)
