"""The written proofs of inequalities, and of identities that rest on signs."""

from __future__ import annotations

from typing import Any

from conjcheck.formula.tree import Add, Multiply, Name, Node
from conjcheck.proofs.checker.problem import excess
from conjcheck.proofs.writing.page import Page

_FEW_CUTS = 6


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
    letters = ", ".join(f"t_{k + 1} = {x.latex()}" for k, x in enumerate(quantities))
    page.say(f"Let ${letters}$. None of these is negative. Consider", polynomial.latex())
    if not lemma["rounds"]:
        page.say("It is not negative, as none of its coefficients is.")
        return
    weights = " (with the $j$th divided by $j$)" if lemma["weighted"] else ""
    rounds = "one round" if lemma["rounds"] == 1 else f"at most {lemma['rounds']} rounds"
    page.say(
        "For each order of its variables, write them as sums of their successive "
        f"differences{weights}. After {rounds} of this, no coefficient is negative. So nor is it."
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
    for lemma in part["lemmas"]:
        _write_sign(page, lemma)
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
    kinds = {lemma["by"] for lemma in part["lemmas"]}
    if kinds <= {"sturm"}:
        return "Sturm's theorem" if kinds else "the signs of its factors"
    names = {"monotony": "monotonicity", "cuts": "interval arithmetic"}
    return (
        " and ".join(name for kind, name in names.items() if kind in kinds)
        or "the signs of its factors"
    )


def _write_sign(page: Page, lemma: Any) -> None:
    ends = {"from": r"-\infty", "to": r"\infty"}
    ends |= {key: page.latex(lemma[key]) for key in ends if lemma[key] is not None}
    if lemma["by"] == "sturm":
        reason = "Sturm's theorem finds no root, and so"
    elif lemma["by"] == "monotony":
        reason = (
            "the derivative of the following has a known sign, and its limit at "
            f"${ends[lemma['end']]}$ is $0$ or on the right side of $0$. So"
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
