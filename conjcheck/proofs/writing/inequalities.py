"""The written proofs of inequalities, and of identities that rest on signs."""

from __future__ import annotations

from math import inf
from typing import Any

from conjcheck.formula.tree import Add, Multiply, Name, Node
from conjcheck.proofs.checker.problem import excess
from conjcheck.proofs.checker.refusal import Work
from conjcheck.proofs.checker.signs import Signs
from conjcheck.proofs.finders.search import factored
from conjcheck.proofs.writing.page import Page

_FEW_CUTS = 6
#: In characters of LaTeX.
_SHORT = 60


def of_polynomials(page: Page, statement: Node, part: Any) -> str:
    for lemma in part["lemmas"]:
        _write_algebraic_lemma(page, lemma)
    page.say(
        "Put the difference of the sides over one denominator, and factor it. The conditions"
        f"{' and the above' if part['lemmas'] else ''} give the sign of each factor that is not "
        "a square, and the claim follows."
    )
    if any(lemma.get("rounds") for lemma in part["lemmas"]):
        return "difference substitution"
    if any(
        "^2" in term
        for x in part["lemmas"][-1:]
        for term in x.get("terms", ())
        if x["times"] == "1"
    ):
        return "a sum of squares"
    return "the signs of its factors"


def _write_algebraic_lemma(page: Page, lemma: Any) -> None:
    if lemma["by"] == "sum":
        formula, factor = (page.problem.formula(lemma[key]) for key in ("formula", "times"))
        total = Add(*map(page.problem.formula, lemma["terms"])).latex()
        left = formula if factor.label == 1 else Multiply(factor, formula)
        page.say(
            "By the conditions, no term is negative on the right of", f"{left.latex()} = {total}"
        )
        if factor.label != 1:
            page.say(
                "The first factor on the left is positive, or else the sum of both factors is not "
                "negative. So the second factor is not negative."
            )
        return
    quantities = [page.problem.formula(x) for x in lemma["quantities"]]
    names = [f"t{k + 1}" for k in range(len(quantities))]
    polynomial = page.problem.formula(lemma["polynomial"], names)
    if not lemma["rounds"]:
        value = polynomial.replaced(dict(zip(names, quantities, strict=True))).latex()
        if len(value) < _SHORT:
            page.say(f"No term of ${value}$ is negative.")
        else:
            page.say("No term is negative in", value)
        return
    if all(isinstance(x, Name) for x in quantities):
        page.say("Consider", polynomial.replaced(dict(zip(names, quantities, strict=True))).latex())
    else:
        letters = ", ".join(f"t_{k + 1} = {x.latex()}" for k, x in enumerate(quantities))
        page.say(f"Let ${letters}$. None of these is negative. Consider", polynomial.latex())
    weights = " (with the $j$th divided by $j$)" if lemma["weighted"] else ""
    rounds = "one round" if lemma["rounds"] == 1 else f"at most {lemma['rounds']} rounds"
    page.say(
        "For each order of its variables, write them as sums of their successive "
        f"differences{weights}. After {rounds} of this, no coefficient is negative. "
        "So the polynomial is not negative."
    )


def by_induction(page: Page, statement: Node, part: Any) -> str:
    name, n = page.letter("E"), Name(part["variable"]).latex()
    firsts = [int(part["from"]) + k for k in range(len(part["cases"]))]
    page.say("We use induction, and write", f"{name}({n}) = {excess(statement).latex()}")
    factor, rest = page.letter("L"), page.letter("R")
    page.say(
        rf"For ${n} \ge {firsts[-1]}$ we have "
        rf"${name}({n} + 1) = {factor} \, {name}({n}) + {rest}$, with",
        rf"{factor} = {page.latex(part['factor'])}, \qquad {rest} = {page.latex(part['rest'])}",
    )
    for lemma in part["lemmas"]:
        _write_algebraic_lemma(page, lemma)
    page.say(f"By the signs of their factors, neither ${factor}$ nor ${rest}$ is negative.")
    for lemma in (lemma for case in part["cases"] for lemma in case):
        _write_algebraic_lemma(page, lemma)
    page.say(
        f"The claim holds at ${n} = {', '.join(map(str, firsts))}$, and so it does from there on."
    )
    return "induction"


def by_signs(page: Page, statement: Node, part: Any) -> str:
    signs, lemmas = Signs(page.problem, statement.free[0], Work(inf)), []
    for lemma in part["lemmas"]:
        here = signs.learn(lemma)
        if lemma["by"] != "sturm" or "^" in lemma["formula"]:  # a linear factor needs no words
            lemmas.append(lemma)
            _write_sign(page, lemma, here)
    cuts = ", ".join(map(page.latex, part["cuts"]))
    pieces = f"on each side of ${cuts}$" if cuts else "inside the interval"
    if statement.relation == "=":
        points = ", ".join(map(page.latex, part["points"]))
        page.say(
            f"So both sides are smooth {pieces}. There they reduce to the same formula, or else "
            f"their derivatives do and they agree at ${points}$. Any other point is checked by "
            "itself."
        )
        return "differentiation"
    page.say(
        f"Factor the difference of the sides. The signs of its factors give the claim {pieces}, "
        "and any other point is checked by itself."
    )
    kinds = {lemma["by"] for lemma in lemmas}
    if kinds <= {"sturm"}:
        return "Sturm's theorem" if kinds else "the signs of its factors"
    names = {"monotony": "monotonicity", "cuts": "interval arithmetic"}
    return (
        " and ".join(name for kind, name in names.items() if kind in kinds)
        or "the signs of its factors"
    )


def _write_sign(page: Page, lemma: Any, here: Signs) -> None:
    ends = {"from": r"-\infty", "to": r"\infty"}
    ends |= {key: page.latex(lemma[key]) for key in ends if lemma[key] is not None}
    if lemma["by"] == "sturm":
        reason = "Sturm's theorem finds no root, and so"
    elif lemma["by"] == "monotony":
        slope = here.slope(here.value(page.problem.formula(lemma["formula"])))
        reason = (
            f"the next formula has the derivative ${factored(slope).latex()}$, which is "
            f"{'positive' if here.sign(slope) > 0 else 'negative'}. Its limit at "
            f"${ends[lemma['end']]}$ is not {'negative' if lemma['sign'] > 0 else 'positive'}. So"
        )
    elif lemma["by"] == "multiple":
        reason = f"multiplying by ${page.latex(lemma['times'])}$ shows that"
    elif not lemma["cuts"]:
        reason = "interval arithmetic shows that"
    else:
        few = f"at ${', '.join(map(page.latex, lemma['cuts'][:_FEW_CUTS]))}$"
        where = few if len(lemma["cuts"]) <= _FEW_CUTS else f"into {len(lemma['cuts']) + 1} pieces"
        reason = f"cut {where}, interval arithmetic and the above show that"
    relation = "> 0" if lemma["sign"] > 0 else "< 0"
    page.say(
        rf"On $\left({ends['from']}, {ends['to']}\right)$, {reason}",
        f"{page.latex(lemma['formula'])} {relation}",
    )
