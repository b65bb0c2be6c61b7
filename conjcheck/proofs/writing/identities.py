"""The written proofs of identities and divisibilities."""

from __future__ import annotations

from math import inf
from typing import Any

from conjcheck.formula.calculus.sums import Repeated
from conjcheck.formula.tree import Add, Name, Node
from conjcheck.proofs.checker.recurrences import Goal, goal_of, number
from conjcheck.proofs.checker.refusal import Work
from conjcheck.proofs.writing.page import Page

_BY_NORMAL_FORM = (
    "Write each power, circular function and value of the gamma function or of a sequence in terms "
    "of a few of them, by their functional equations."
)


def by_recurrences(page: Page, statement: Node, part: Any) -> str:
    goal = goal_of(page.problem, statement, frozenset(part["integers"]), Work(inf))
    name, step = page.letter("E"), part["step"]
    aim = "an integer" if goal.is_divisibility else "$0$"
    page.say(f"We show that ${name}$ is {aim}, where", f"{name} = {goal.formula.latex()}")
    _write_step(page, goal, step)
    parameters = [x for x in statement.free if x not in part["integers"]]
    if parameters and step["by"] != "normal form":
        letters = ", ".join(Name(x).latex() for x in parameters)
        page.say(
            f"This argument is for the values of ${letters}$ at which none of its denominators "
            "vanishes. The others follow by continuity, wherever both sides are defined."
        )
    return _method(goal, step)


def _method(goal: Goal, step: Any) -> str:
    if step["by"] == "residues":
        return _method(goal, next(case for case in step["cases"] if case))
    if step["by"] == "normal form":
        return "a normal form"
    if step["lemmas"]:
        is_indefinite = all(len(lemma["recurrence"]) == 1 for lemma in step["lemmas"])
        return "Gosper's method" if is_indefinite else "Zeilberger's method"
    is_induction = len(step["recurrence"]) == 2 and any(goal.formula.find(Repeated))
    return "induction" if is_induction else "a recurrence and its first values"


def _write_step(page: Page, goal: Goal, step: Any) -> None:
    name = page.letter("E")
    if step["by"] == "normal form":
        outcome = "a polynomial with integer coefficients" if goal.is_divisibility else "$0$"
        page.say(f"{_BY_NORMAL_FORM} Then ${name}$ reduces to {outcome}.")
        return
    n, cases = Name(step["variable"]).latex(), step["cases"]
    if step["by"] == "residues":
        for residue, case in enumerate(cases):
            if (part := goal.in_class(step["variable"], residue, len(cases))) is not None:
                page.say(f"Replace ${n}$ by ${len(cases)}{n}{f' + {residue}' if residue else ''}$.")
                _write_step(page, part, case)
        return
    for lemma in step["lemmas"]:
        _write_lemma(page, lemma)
    recurrence = [page.problem.formula(x) for x in step["recurrence"]]
    start = number(0) if step["from"] is None else page.problem.formula(step["from"])

    def value(offset: int) -> Node:
        return goal.algebra().value(Add(start, number(offset))).node

    since = value(len(cases) - len(recurrence) + 1).latex()
    scope = f"every integer ${n}$" if step["from"] is None else rf"${n} \ge {since}$"
    opening = "Hence" if step["lemmas"] else "By the functional equations of its terms"
    page.say(
        f"{opening}, for {scope},",
        page.recurrence(recurrence, name, step["variable"]) + " = 0",
    )
    end = (
        "The first and the last coefficient are"
        if step["from"] is None
        else "Its first coefficient is"
    )
    kind = r"$\pm 1$, and all are integers" if goal.is_divisibility else "not $0$ there"
    firsts = ", ".join(value(k).latex() for k in range(len(cases)))
    if not cases:
        page.say(f"{end} {kind}.")
    elif all(case["by"] == "normal form" for case in cases):
        page.say(
            f"{end} {kind}. So it is enough that the claim holds at ${n} = {firsts}$, as it does."
        )
    else:
        page.say(f"{end} {kind}. So it is enough to prove the claim at ${n} = {firsts}$.")
        for offset, case in enumerate(cases):
            page.say(f"Let ${n} = {value(offset).latex()}$.")
            _write_step(page, goal.first_case(step["variable"], value(offset)), case)


def _write_lemma(page: Page, lemma: Any) -> None:
    total = page.problem.formula(lemma["sum"], [lemma["variable"]])
    letters = [lemma["variable"], total.label]
    n, k = (Name(x).latex() for x in letters)
    term, anti = page.letter("F"), page.letter("G")
    page.say(
        f"Let ${term}({n}, {k})$ be the summand of ${total.latex()}$, and let",
        f"{anti}({n}, {k}) = {page.latex(lemma['antidifference'], letters)}",
    )
    recurrence = [page.problem.formula(x, letters) for x in lemma["recurrence"]]
    low, high = (
        limit.latex() + (f" {sign} {margin}" if margin else "")
        for limit, sign, margin in zip(total.parts[1:3], "+-", lemma["margins"], strict=True)
    )
    page.say(
        rf"For ${n} \ge {page.latex(lemma['from'])}$ and ${low} \le {k} \le {high}$, no term "
        "here has a pole, and",
        page.recurrence(recurrence, term, letters[0], f", {k}")
        + f" = {anti}({n}, {k} + 1) - {anti}({n}, {k})",
    )
    page.say(
        f"Summing over these ${k}$ gives a recurrence for the sum. Its right side consists of the "
        f"values of ${anti}$ at both ends, and of the terms that lie outside that range."
    )


def of_constants(page: Page, statement: Node, part: Any) -> str:
    bound = (
        "An algebraic number of this form that is not $0$ exceeds a bound, which depends on the "
        "degrees and sizes of its parts. Ball arithmetic shows that this one is below that bound."
    )
    if part["by"] == "root bound":
        page.say(f"The difference of the sides is algebraic. {bound} So it is $0$.")
        return "a bound for algebraic numbers"
    name, times = page.letter("E"), part["times"]
    unit = "" if statement.any(lambda x: x.calls("log")) else "i"
    page.say(
        f"Let ${name}$ be the difference of the sides. Then $e^{{{times}{unit}{name}}} - 1$ is "
        rf"algebraic. {bound} So it is $0$. As $|{times}{name}| < 2\pi$, we get ${name} = 0$."
    )
    return "exponentiating to an algebraic number"
