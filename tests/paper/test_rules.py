"""Each rule, on the example that ends its docstring."""

import inspect
from dataclasses import replace

import pytest

from conjcheck.engine.options import Options
from conjcheck.paper.conclusions import rules
from conjcheck.paper.conclusions.evidence import Case
from conjcheck.paper.conclusions.rounds import under_the_winning_meanings
from conjcheck.paper.conclusions.verdicts import verdicts_of
from conjcheck.paper.trial.trial import try_question

OPTIONS = Options(seed=1, profile_name="quick")
OUTCOMES = {
    **dict.fromkeys([*rules.EMPTY_CHECKS, *rules.NO_CLAIMS], "not-checked"),
    **dict.fromkeys([*rules.DOUBTS, rules.may_be_a_constraint], "suspect"),
    **dict.fromkeys(rules.MISPRINTS, "refuted"),
}


@pytest.mark.parametrize(
    "rule", [x for x in OUTCOMES if x is not rules.not_settled], ids=rules.name_of
)
def test_its_example(items, rule):
    _, example = inspect.getdoc(rule).split("\n\n")
    questions = [question for item in items(example) for question in item.questions]
    cases = [Case(x, try_question(x, "c", OPTIONS)) for x in questions]
    for k, again in under_the_winning_meanings(cases).items():
        cases[k] = Case(again, try_question(again, "c", OPTIONS), cases[k].meaning_that_held)
    found = {x.rule: "suspect" if x.is_suspect else x.status for x in verdicts_of(cases)}
    assert found.get(rules.name_of(rule)) == OUTCOMES[rule], found


def test_a_reading_that_was_not_settled_is_a_doubt(items):
    (item,) = items(r"We have \[ \sum_{k=1}^n k^2 = 7n^4 + 11. \]")
    outcome = try_question(item.questions[0], "c", OPTIONS)
    unsure = replace(outcome, failure=outcome.failure._replace(unsettled="time ran out"))
    verdicts = [verdicts_of([Case(item.questions[0], x)])[0] for x in (outcome, unsure)]
    assert [x.rule for x in verdicts] == ["false-evaluation", "not-settled"]
