"""Where a formula with O(…) or ∼ is meant to hold: as the text says, or else at 0 or infinity."""

from __future__ import annotations

from dataclasses import replace

from conjcheck.arithmetic.values import ZERO
from conjcheck.formula.asymptotics.meaning import moving_letters
from conjcheck.formula.asymptotics.remainders import Remainder, has_a_remainder
from conjcheck.formula.families import Entry
from conjcheck.formula.inference import COUNTING
from conjcheck.formula.plain.operators import Side
from conjcheck.formula.tree import Listing, Name, Node, Numeral, call
from conjcheck.formula.ways import Tends
from conjcheck.paper.text.questions import GUESSED, PLACE, Distance, Fact, Question, Sense

_MOST_PLACES = 4
_SIDES = {1: "+", -1: "-", 0: "+-"}


def at_its_places(question: Question) -> list[Question]:
    """One question for each place at which it may be meant. With no remainder, it is its own."""
    places = [x for x in question.facts if isinstance(x.node, Tends)]
    question = replace(question, facts=[x for x in question.facts if x not in places])
    question = replace(question, statement=_with_its_remainder_last(question.statement))
    statement = question.statement
    if all(len(x.parts) > 1 for x in statement.find(Remainder)):
        return [question]
    # Otherwise it is a condition on the other letters, as k² = o(n) is.
    sides = [x for x in statement.parts if not isinstance(x, Remainder)]
    shown = {x for side in sides for x in side.free} if sides else {*statement.free}
    letters = {x for x in shown if not any(x in entry.free for entry in statement.find(Entry))}
    said = [x for x in places if x.node.parts[0].label in letters]
    said.sort(key=lambda x: x.node.parts[0].label not in moving_letters(statement))
    if stated := [x for x in said if x.distance <= Distance.NEAR]:
        return [_at(question, stated[0], is_guessed=False)]
    guesses = [y for x in moving_letters(statement) if x in letters for y in _usual_places(x)]
    distinct = {x.node.text(): x for x in [*said, *guesses][::-1]}
    chosen = [x for x in (*said, *guesses) if x in distinct.values()][:_MOST_PLACES]
    return [_at(question, x, is_guessed=True) for x in chosen]


def _with_its_remainder_last(statement: Node) -> Node:
    """In a chain, g + O(h) = f is a way to write f = g + O(h)."""
    if statement.relation != "=" or has_a_remainder(statement.parts[1]):
        return statement
    return statement.rebuilt(statement.parts[::-1]) if has_a_remainder(statement) else statement


def _usual_places(letter: str) -> list[Fact]:
    points: list[tuple[Node, int]] = [(call("oo"), 0)]
    if not COUNTING.fullmatch(letter):
        points.insert(0, (Numeral(ZERO), 1))
    places = (Tends(Name(letter), point, Numeral(ZERO + side)) for point, side in points)
    return [Fact(x, Distance.NEIGHBOUR, GUESSED) for x in places]


def _at(question: Question, place: Fact, *, is_guessed: bool) -> Question:
    variable, point, side = place.node.parts
    letter, sign = variable.label, _SIDES[int(side.label)]

    def placed(node: Node) -> Node:
        if not isinstance(node, Remainder) or len(node.parts) > 1:
            return node
        return node.rebuilt([node.size, Listing(variable, point, Side(label=sign))])

    def neighbour(side: Node | None) -> Node | None:
        return side and (side.rewritten(placed) if has_a_remainder(side) else side)

    # A range or a value of the moving letter is left behind on the way.
    own = [x for x in question.facts if x.node.free == (letter,)]
    text = f"{letter} → {point.text()}" + (
        "" if sign == "+-" else f" from {'above' if sign == '+' else 'below'}"
    )
    return replace(
        question,
        statement=question.statement.rewritten(placed),
        variants=[x._replace(statement=x.statement.rewritten(placed)) for x in question.variants],
        facts=[x for x in question.facts if x not in own],
        senses=[*question.senses, Sense(text, PLACE, text, place.source, is_guessed)],
        before=neighbour(question.before),
        after=neighbour(question.after),
        moving=letter,
    )
