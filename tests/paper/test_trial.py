"""The second stage: the trial of one formula, with no paper around it."""

from math import inf

import pytest

from conjcheck.arithmetic.ball_field import BallField, Effort
from conjcheck.engine.options import Options
from conjcheck.formula.plain.parser import Names, parse_logic
from conjcheck.paper.text.questions import Distance, Fact, Question
from conjcheck.paper.trial.trial import try_question


def tried(statement, *conditions, distance=Distance.CLAUSE):
    tree, *others = (parse_logic(x, Names(), []) for x in (statement, *conditions))
    question = Question(statement=tree, facts=[Fact(x, distance, "line 1") for x in others])
    return try_question(question, "c", Options(seed=1, profile_name="quick"))


def test_nothing_is_guessed_that_is_not_needed():
    outcome = tried("(x + 1)^2 = x^2 + 2*x + 1")
    assert (outcome.kind, outcome.conditions) == ("holds", [])


def test_each_condition_has_its_source():
    outcome = tried("sqrt(x^2*y^2) = x*y", "x > 1")
    assert outcome.kind == "holds"
    assert {("x > 1", "line 1"), ("y > 0", "guessed")} <= {*outcome.conditions}


def test_no_order_between_letters_is_invented():
    assert tried("abs(a - b) = a - b").kind == "fails"


def test_a_neighbours_range_only_excuses_a_failure():
    outcome = tried("x^3 >= 20*x", "x > 9", distance=Distance.NEIGHBOUR)
    assert outcome.kind == "fails"
    assert ("x > 9", "line 1") in outcome.failure.excuse


@pytest.mark.parametrize(
    ("statement", "conditions"),
    [
        ("binomial(n, k) = 2*binomial(n, k)", ["n in Z", "k in Z", "n >= 0", "k > n"]),
        ("x*y in Z <=> 2*x*y - y*x in Z", ["0 < x", "x < 1", "0 < y", "y < 1"]),
        ("abs(x) = Piecewise((x, x >= 0), (7*x, x < 0))", ["x > 0"]),
    ],
)
def test_a_check_that_cannot_fail_is_no_check(statement, conditions):
    assert tried(statement, *conditions).kind == "toothless"


def test_confirming_a_failure_leaves_a_finite_budget():
    field = BallField(64, effort := Effort(1000))
    with field.probing(inf):
        field.effort.spend(300)
    assert effort.left == 700


def test_a_misprint_fails_everywhere_and_is_one_edit_away():
    failure = tried("(x + 1)^2 = x^2 + 3*x + 1").failure
    assert (failure.is_everywhere, failure.is_one_edit_away) == (True, True)
    assert not tried("x^2 + y^2 = 1").failure.is_one_edit_away
