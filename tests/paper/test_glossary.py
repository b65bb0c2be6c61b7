"""The glossary's formulas, against properties that they were not written from."""

from fractions import Fraction

import pytest
from flint import acb_mat, fmpq

from conjcheck.arithmetic.ball_field import BallField, Effort
from conjcheck.arithmetic.values import ball
from conjcheck.formula.plain.parser import Names, parse_expression
from conjcheck.formula.tree import Scope
from conjcheck.paper.text.askey_scheme import ASKEY_SCHEME
from conjcheck.paper.text.glossary import GLOSSARY

PARAMETERS = {
    "a": "2/7",
    "b": "3/11",
    "c": "5/13",
    "d": "1/3",
    "p": "2/5",
    "t": "4/5",
    "q": "3/7",
    "N": "9",
}


def test_each_meaning_has_just_its_parameters():
    for term in (x for x in GLOSSARY if x.names):
        for text in term.meanings.split(";"):
            free = {*parse_expression(text, Names(), []).free} - {"oo"}
            assert {*term.names} <= free <= {*term.names, "q"}, text


@pytest.mark.parametrize("term", ASKEY_SCHEME, ids=lambda x: f"{x.letters} {x.parameters}")
def test_a_family_is_orthogonal(term):
    """By Favard's theorem, x·p_3 must be a combination of p_2, p_3 and p_4."""
    body, field = parse_expression(term.meanings, Names(), []), BallField(256, Effort(1e9))
    values = {x: fmpq(*Fraction(y).as_integer_ratio()) for x, y in PARAMETERS.items()}

    def p(n, x):
        return ball(body.at(Scope.in_balls(field, values | {"n": fmpq(n), "x": x})))

    with field.working_at(256):
        points = [fmpq(k, 5) for k in (1, 2, 3, 7)]
        related = acb_mat([[x * p(3, x), p(2, x), p(3, x), p(4, x)] for x in points])
        unrelated = acb_mat([[x * p(3, x), p(1, x), p(3, x), p(4, x)] for x in points])
        assert related.det().contains(0) and not unrelated.det().contains(0)
