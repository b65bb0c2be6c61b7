"""The steps of a written proof, and the letters that it is free to use."""

from __future__ import annotations

from collections.abc import Sequence

from conjcheck.formula.tree import Add, Multiply, Name, Negate, Node
from conjcheck.proofs.checker import Problem
from conjcheck.results import ProofStep

#: A formula of more characters than this is left to the certificate.
_LONGEST = 900


class Page:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.steps: list[ProofStep] = []
        trees = (problem.statement, *problem.definitions)
        self._taken = {x.label for tree in trees for x in tree.walk() if isinstance(x.label, str)}

    def say(self, text: str, formula: str | None = None) -> None:
        """Mathematics inside the text stands between dollar signs."""
        if formula is not None and len(formula) > _LONGEST:
            text, formula = f"{text} a long formula, which the certificate gives in full.", None
        self.steps.append(ProofStep(text=text, formula=formula))

    def letter(self, wanted: str) -> str:
        """That one, unless the claim uses it."""
        return rf"\tilde{{{wanted}}}" if wanted in self._taken else wanted

    def latex(self, text: str, letters: Sequence[str] = ()) -> str:
        return self.problem.formula(text, letters).latex()

    def recurrence(self, coefficients: Sequence[Node], name: str, n: str, more: str = "") -> str:
        """c_d*name(n + d) + … + c_0*name(n). `more` holds any further arguments."""
        terms: list[Node] = []
        for shift, coefficient in reversed([*enumerate(coefficients)]):
            value = _Typeset(
                label=f"{name}({Name(n).latex()}{f' + {shift}' if shift else ''}{more})"
            )
            is_negative, size = _without_sign(coefficient)
            term = value if size.label == 1 else Multiply(size, value)
            if size.label != 0:
                terms.append(Negate(term) if is_negative else term)
        return Add(*terms).latex()


def _without_sign(node: Node) -> tuple[bool, Node]:
    """Whether a minus stands before it or its first factor, and what is left."""
    if isinstance(node, Negate):
        return True, node.parts[0]
    if not isinstance(node, Multiply):
        return False, node
    is_negative, first = _without_sign(node.parts[0])
    return is_negative, Multiply(first, *node.parts[1:])


class _Typeset(Node):
    """Its label is LaTeX."""

    def compute(self, scope: object) -> None:
        raise TypeError("it is only for printing")

    def as_text(self) -> str:
        return str(self.label)

    as_latex = as_text
