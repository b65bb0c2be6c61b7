"""A formula with what its text lacks filled in: values for letters, and a recurrence's start."""

from __future__ import annotations

from dataclasses import replace

from flint import fmpq

from conjcheck.arithmetic.values import UNIT, ZERO
from conjcheck.formula.definitions import Pattern, Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.tree import (
    Binder,
    Compare,
    Multiply,
    Name,
    Negate,
    Node,
    Numeral,
    Piecewise,
    call,
    difference,
    rational_value,
)
from conjcheck.paper.text.questions import GUESSED, Distance, Fact, Question, Sense, solved_for

#: Sides that agree to this share of their size may differ by rounding alone.
_ROUGHLY = fmpq(1, 50)
_MOST_FIRST_VALUES, _MOST_DECIMALS = 4, 60


def with_values_of_letters(question: Question, *, numbers: bool) -> Question | None:
    """With α = (1 + √5)/2 or x = cos θ from the text as definitions. None if it has none.

    A plain number is mostly that of an example, so it is taken only if `numbers`, and from nearby.
    """
    values: dict[str, Fact] = {}
    for fact in question.facts:
        letter = solved_for(fact.node)
        if letter and fact.distance > Distance.TAIL and not any(fact.node.find(Entry)):
            values.setdefault(letter, fact)
    found = question
    while letter := next((x for x in found.variables if x in values), None):
        fact = values.pop(letter)
        value = fact.node.parts[1]
        is_number = {*value.free} <= {"pi"} and rational_value(value, {"pi": UNIT}) is not None
        if is_number and not (numbers and fact.distance <= Distance.STANDING):
            continue
        if letter not in found.variables_of(value):
            text = fact.node.text()
            sense = Sense(text, letter, text, fact.source, fact.distance is Distance.NEIGHBOUR)
            found = replace(
                found,
                facts=[x for x in found.facts if x is not fact],
                definitions=[*found.definitions, (Reference(label=letter), value)],
                senses=[*found.senses, sense],
            )
    return None if found is question else found


def with_any_start(question: Question) -> Question:
    """A recurrence that has no first values gets a letter for each."""
    for head, body in question.bodies_of(question.statement):
        uses = [x for x in body.find(Reference) if x.name == head.name]
        is_alone = sum(x.name == head.name for x, _ in question.definitions) == 1
        if not (uses and is_alone and len(head.parts) == 1) or body.any(_may_end_it):
            continue
        patterns = [Pattern.of(x.parts[0]) for x in (head, *uses)]
        shifts = [x.plus for x in patterns if x is not None and x.is_general]
        if len(shifts) < len(patterns) or not 0 < shifts[0] - min(shifts) <= _MOST_FIRST_VALUES:
            continue
        first = [
            (Reference(Numeral(fmpq(k)), label=head.name), Name(f"start{k}{head.name}"))
            for k in range(int(shifts[0] - min(shifts)))
        ]
        text = f"{head.name} starts at any values"
        question = replace(
            question,
            definitions=[*question.definitions, *first],
            senses=[*question.senses, Sense(text, head.name, text, GUESSED, is_guessed=True)],
        )
    return question


def _may_end_it(node: Node) -> bool:
    return isinstance(node, Binder | Piecewise)


def to_its_last_digit(question: Question) -> Question | None:
    """If a side of an equation is a decimal: with that taken as rounded."""
    sides = question.statement.parts if question.statement.relation == "=" else ()
    values = [rational_value(x, {}) for x in sides if _is_a_number(x)]
    if any(x.label.q > 1 for x in question.statement.find(Numeral)):
        values = [x for x in values if x is not None and x.q > 1]  # or else it was typed as 0.00
    for value in (x for x in values if x is not None and question.has_decimal):
        places = (k for k in range(1, _MOST_DECIMALS) if (value * 10**k).q == 1)
        if count := next(places, None):
            text = "a decimal is rounded to its last digit"
            sense = Sense(text, "a decimal", text, GUESSED, is_guessed=False)
            statement = _within(sides, Numeral(fmpq(1, 10**count)))
            return replace(question, statement=statement, senses=[*question.senses, sense])
    return None


def roughly(question: Question) -> Question | None:
    """For an equation with decimals: that its sides agree to about two digits."""
    if not question.has_decimal or question.statement.relation != "=":
        return None
    sides = question.statement.parts
    decimals = [x for x in question.statement.find(Numeral) if x.label.q > 1]
    if len(decimals) == 1 and any(map(_is_a_number, sides)) and not question.letters:
        rest = next((x for x in sides if not _is_a_number(x)), None)
        if rest is not None and decimals[0] not in [*rest.walk()]:
            return None  # all that was rounded is a side, and its last digit says how much
    size = call("Max", call("Abs", sides[0]), call("Abs", sides[1]), Numeral(ZERO))
    return replace(question, statement=_within(sides, Multiply(Numeral(_ROUGHLY), size)))


def _is_a_number(side: Node) -> bool:
    return isinstance(side.parts[0] if isinstance(side, Negate) else side, Numeral)


def _within(sides: tuple[Node, ...], margin: Node) -> Node:
    return Compare(call("Abs", difference(*sides)), margin, label="<=")
