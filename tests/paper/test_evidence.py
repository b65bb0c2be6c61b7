"""The third stage: what outcomes say about each other, with no trial made."""

from conjcheck.formula.plain.parser import Names, parse_logic
from conjcheck.paper.conclusions.evidence import Case, Evidence
from conjcheck.paper.conclusions.rounds import under_the_winning_meanings
from conjcheck.paper.text.questions import Question, Sense, Variant
from conjcheck.paper.trial.outcome import Outcome

GUESS = Sense("usual", "B", "B is the usual one", "guessed", is_guessed=True)
EQUATION, INEQUALITY = (parse_logic(x, Names(), []) for x in ("x = x", "x <= x"))
RIVAL = Variant("usual", GUESS._replace(key="rival"), EQUATION, ())


def case(line, kind, statement=EQUATION, **more):
    question = Question(
        statement=statement, senses=[GUESS], variants=[RIVAL], line=line, offset=line
    )
    return Case(question, Outcome(kind, senses=[GUESS], **more))


def test_only_another_equation_that_holds_is_a_witness():
    failure = case(1, "fails")
    assert Evidence([failure, case(2, "holds")]).unwitnessed(failure) is None
    for other in (case(2, "holds", INEQUALITY), case(2, "toothless"), case(2, "fails")):
        assert Evidence([failure, other]).unwitnessed(failure) == GUESS


def test_a_symbol_is_in_question_while_more_fail_than_hold():
    cases = [case(1, "fails"), case(2, "fails"), case(3, "holds")]
    assert Evidence(cases).in_question(cases[1]) == (GUESS, [x.question for x in cases[:2]])
    assert Evidence([*cases, case(4, "holds")]).in_question(cases[1]) is None


def test_the_meaning_under_which_more_holds_wins():
    for_the_rival = [
        case(k, "holds", rival=RIVAL.sense, contest="usual", votes={"rival"}) for k in (1, 2)
    ]
    again = under_the_winning_meanings([*for_the_rival, case(3, "holds", votes={"usual"})])
    assert {k: [x.key for x in question.senses] for k, question in again.items()} == {2: ["rival"]}
