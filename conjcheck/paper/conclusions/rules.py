"""The rules of the audit. Each is a function, whose name the report shows with hyphens.

It returns a reason if it applies to a case, and otherwise None. Its docstring states it, and ends
with a small paper to which it applies. The tests run each of those, and docs/rules.md is written
from them. To add a rule, write it and put it in one of the lists at the end.
"""

from __future__ import annotations

from collections.abc import Callable

from conjcheck.formula.calculus.derivatives import Derivative
from conjcheck.formula.definitions import Reference
from conjcheck.formula.families import Entry
from conjcheck.formula.tree import (
    ORDERINGS,
    Add,
    Binder,
    Call,
    Congruent,
    Multiply,
    Node,
    Numeral,
    Power,
)
from conjcheck.paper.conclusions.evidence import Case, Evidence
from conjcheck.paper.side_file import Bound
from conjcheck.paper.text.questions import GUESSED

Rule = Callable[[Case, Evidence], str | None]

_MANY_VALUED = ("log", "sqrt", "root", "arg", "asin", "acos", "atan", "asinh", "acosh", "atanh")


def name_of(rule: Rule) -> str:
    return rule.__name__.replace("_", "-")


# A formula that holds may still show nothing.


def no_teeth(case: Case, evidence: Evidence) -> str | None:
    r"""It still holds when conjcheck plants a mistake in it, so the check shows nothing.

    For every integer $n$, \[ \sin(\pi n) = 2 \sin(\pi n). \]
    """
    if case.outcome.kind != "toothless":
        return None
    return f"it holds, but it still does when {case.outcome.reason} is changed"


def weak_witness(case: Case, evidence: Evidence) -> str | None:
    r"""It is an inequality, and rests on a guessed meaning that no equation confirms.

    We have \[ f(x) = x^2 + 1. \] Hence \[ f(x) \ge 2x. \]
    """
    if case.question.is_an_equation or (sense := evidence.unwitnessed(case)) is None:
        return None
    return f"it holds if {sense.text}, but that is a guess which no equation bears out"


def unclear_column(case: Case, evidence: Evidence) -> str | None:
    r"""It is a cell of a table or a term of a list, and too little of its column holds.

    \begin{tabular}{ccc} $n$ & 1 & 2 \\ $n^2$ & 1 & 5 \end{tabular}
    """
    is_unclear = case.question.kind == "cell" and not evidence.is_borne_out(case)
    return "too little of its column holds" if is_unclear else None


# A formula that fails may be no claim at all.


def aside(case: Case, evidence: Evidence) -> str | None:
    r"""It is in the running text, where most relations are conditions, and no edit mends it.

    So $x^2 + y = y^3 + x$.
    """
    question, failure = case.question, case.outcome.failure
    if question.kind != "inline":
        return None
    is_near = failure.is_one_edit_away or failure.is_an_odd_step or false_evaluation(case, evidence)
    is_misprinted = not question.letters or (failure.is_everywhere and is_near)
    has_unsure_meaning = evidence.unwitnessed(case) or evidence.in_question(case) or case.outvoted
    has_a_letter = may_be_a_letter(case, evidence) or (
        question.wording.particular and not question.letters
    )
    if is_misprinted and not (has_unsure_meaning or has_a_letter or failure.excuse):
        return None
    return "it stands in the running text, and may be a condition"


def supposed(case: Case, evidence: Evidence) -> str | None:
    r"""Its own sentence plainly supposes or denies it.

    Suppose that \[ (a+b)^2 = a^2 + 3ab + b^2. \]
    """
    word = case.question.wording.supposes
    return word and f'it is not asserted, as its sentence says "{word}"'


def unknown_symbol(case: Case, evidence: Evidence) -> str | None:
    r"""Nothing says what a symbol means, and it fails under the meanings that were merely tried.

    We get \[ \chi(x + y) = \chi(x) \chi(y). \]
    """
    sense, failure = evidence.untrusted(case), case.outcome.failure
    if sense is None or failure.is_an_odd_step or failure.is_one_edit_away:
        return None
    return f"unknown function {sense.symbol}"


def no_value(case: Case, evidence: Evidence) -> str | None:
    r"""A side has no value where it was tried, and no small edit gives it one.

    We get \[ \sum_{k=1}^\infty k = -\frac{1}{12}. \]
    """
    result = case.outcome.result
    if result is None or result.witness is None:
        return "it seems to fail, but no witness was confirmed"
    if result.witness.lacks_a_value and not case.outcome.failure.is_one_edit_away:
        return "a side has no value at the points tried"
    return None


def rounded(case: Case, evidence: Evidence) -> str | None:
    r"""It has a decimal and its sides agree to about two digits, so it may be rounded.

    We get \[ 1.41 \sqrt{2} = 2. \]
    """
    return (
        "its sides agree roughly, and it has a decimal" if case.outcome.failure.is_close else None
    )


def holds_elsewhere(case: Case, evidence: Evidence) -> str | None:
    r"""It holds under a condition from another sentence, or for all but a few small values.

    Recall that $x > 9$ was the hard part. We get \[ x^3 \ge 20x. \]
    """
    failure = case.outcome.failure
    is_near = failure.is_one_edit_away or false_evaluation(case, evidence)
    is_misprinted = failure.is_one_edit_away and case.question.statement.any(_is_an_evaluation)
    if not failure.excuse or is_misprinted or (is_near and failure.is_everywhere):
        return None
    return _only_with(case)


def constraint(case: Case, evidence: Evidence) -> str | None:
    r"""It does not look like an identity, even after a small edit, so it constrains its letters.

    The circle is \[ x^2 + y^2 = 1. \]
    """
    question, failure = case.question, case.outcome.failure
    has_evidence = failure.is_one_edit_away or failure.is_an_odd_step or question.kind == "cell"
    if failure.is_asymptotic and not failure.has_other_letters:
        return None
    if not question.letters or has_evidence or case.is_claimed_for_a_range:
        return None
    rearranges_one = evidence.earlier_equations(case) and not false_evaluation(case, evidence)
    if _has_the_shape_of_an_identity(case, evidence) and not rearranges_one:
        return None
    letters = ", ".join(sorted(question.letters))
    return f"it is no identity, and may define or constrain {letters}"


def another_definition(case: Case, evidence: Evidence) -> str | None:
    r"""It gives another formula for a symbol, and may simply define that symbol anew.

    First, \[ f(x) = x^2 + 1. \] A second example is \[ f(x) = x^3. \]
    """
    head, *others = case.question.statement.parts
    is_plain = not any(x.any(_is_intricate) for x in others)
    sense = evidence.unwitnessed(case)
    if not isinstance(head, Reference) or not is_plain or sense is None or sense.source == GUESSED:
        return None
    return f"it differs from {sense.source}, and may be about another {sense.symbol}"


def same_symbol(case: Case, evidence: Evidence) -> str | None:
    r"""An earlier formula with the same symbol fails too, and only that one is reported.

    Let $g(n) := n^2$. So \[ \sum_{k=0}^n g(k) = n^3. \] And \[ \sum_{k=0}^n k g(k) = n^5. \]
    """
    if (found := evidence.in_question(case)) is None:
        return None
    sense, (first, *_) = found
    if first.offset == case.question.offset:
        return None
    return f"it fails as line {first.line} does, so {sense.symbol} may mean something else"


# A failure that looks like a misprint is a suspect, if there is a doubt.


def shared_symbol(case: Case, evidence: Evidence) -> str | None:
    r"""Most formulas with one of its symbols fail, so that symbol may have been misunderstood.

    Let $g(n) := n^2$. So \[ \sum_{k=0}^n g(k) = n^3. \] And \[ \sum_{k=0}^n k g(k) = n^5. \]
    """
    if (found := evidence.in_question(case)) is None:
        return None
    sense, failing = found
    lines = ", ".join(str(x.line) for x in failing)
    return f"lines {lines} all fail where {sense.text} ({sense.source})"


def outvoted(case: Case, evidence: Evidence) -> str | None:
    r"""It holds under one meaning of a symbol, and more of the paper holds under another.

    With Bernoulli numbers, \[ B_1 = -\frac12, \] \[ 2B_1 + B_0 = 0, \] \[ B_1 + B_2 = \frac23. \]
    """
    return case.outvoted and f"it holds if {case.outvoted}, but more of the paper holds otherwise"


def guessed_meaning(case: Case, evidence: Evidence) -> str | None:
    r"""It rests on a guess at the meaning of a symbol, and no other formula confirms the guess.

    We have \[ s_n = 2^n. \] Hence \[ \sum_{k=0}^n s_k = s_{n+1} + 1. \]
    """
    if (sense := evidence.unwitnessed(case)) is None:
        return None
    source = "" if sense.source == GUESSED else f" ({sense.source})"
    return f"it rests on the guess that {sense.text}{source}, which no other formula bears out"


def unread_words(case: Case, evidence: Evidence) -> str | None:
    r"""The paper is not in English, so a hypothesis or a denial in words would be missed.

    Il est faux en général, comme chacun peut le vérifier sans peine sur un exemple bien choisi,
    même parmi les nombres entiers, que \[ (a+b)^2 = a^2 - 2ab + b^2. \]
    """
    return None if case.question.wording.is_english else "the words around it are not English"


def dead_branch(case: Case, evidence: Evidence) -> str | None:
    r"""It is inside an \if of TeX that cannot be decided, and may not be printed.

    \ifdim\textwidth>9cm We get \[ (a+b)^2 = a^2 - 2ab + b^2. \] \fi
    """
    if case.question.wording.may_be_unprinted:
        return "it stands in a conditional that cannot be decided, and may not be printed"
    return None


def unread_condition(case: Case, evidence: Evidence) -> str | None:
    r"""A condition on its letters could not be read.

    For $a \in \Omega$ we have \[ (a+b)^2 = a^2 - 2ab + b^2. \]
    """
    unread = case.question.wording.unread
    return unread and f"the condition {unread} could not be read"


def described_matrices(case: Case, evidence: Evidence) -> str | None:
    r"""The text may say more of its matrices than their size, symmetry and definiteness.

    Let $A$ and $B$ be commuting $n \times n$ matrices. Then \[ (A+B)^2 = A^2 + 2AB + B^2. \]
    """
    if case.question.wording.has_described_matrices:
        return "the text may assume more of its matrices than was read"
    return None


def unread_part(case: Case, evidence: Evidence) -> str | None:
    r"""Another part of its display could not be read, and may change what it says.

    We get \[ (a+b)^2 = a^2 - 2ab + b^2 = c \pmodulo{4}. \]
    """
    reason = case.question.wording.unread_part
    return reason and f"in another part of it, {reason}"


def two_readings(case: Case, evidence: Evidence) -> str | None:
    r"""Its notation can be read in several ways, and it fails in the two that were tried.

    We get \[ 1/2x + 1/2x = 3/x. \]
    """
    return case.question.wording.ambiguity


def varying_letters(case: Case, evidence: Evidence) -> str | None:
    r"""It is asymptotic. Its other letters were held fixed, but may be meant to grow too.

    As $n \to \infty$, \[ (n+k)^2 = n^2 - 2kn + O(1). \]
    """
    failure = case.outcome.failure
    if failure.is_asymptotic and failure.has_other_letters:
        return "its other letters were held fixed, and may be meant to move too"
    return None


def hedged(case: Case, evidence: Evidence) -> str | None:
    r"""A word nearby suggests that it is not asserted as it stands.

    Ignoring small terms, \[ (a+b)^2 = a^2 - 2ab + b^2. \]
    """
    word = case.question.wording.hedges
    return word and f'it may not be asserted, as the text says "{word}"'


def other_notation(case: Case, evidence: Evidence) -> str | None:
    r"""A word nearby suggests that its notation does not mean what it usually does.

    In base two, we have \[ 1 + 1 = 10. \]
    """
    word = case.question.wording.redefines
    return word and f'its notation may not be the usual one, as the text says "{word}"'


def own_notation(case: Case, evidence: Evidence) -> str | None:
    r"""The paper gives a meaning of its own to a sign in it, or to a primed letter.

    Let $f(x) := x^3$. Define $f'(x) := f(x+1) - f(x)$. Then \[ f'(x) = 3x^2 + 3x + 1. \]
    """
    mark = case.question.wording.own_notation
    if mark is None or mark in evidence.usual_marks:
        return None
    return f"the paper has its own definition of {mark}, which was not used"


def particular_values(case: Case, evidence: Evidence) -> str | None:
    r"""It may be meant for only some values, which words describe or another line gives.

    Let $a$ be the golden ratio. We have \[ (a+1)^2 = a^2 + 3a + 1. \]
    """
    wording, failure = case.question.wording, case.outcome.failure
    if wording.particular:
        return f"{wording.particular[0]} may stand for something in particular"
    if wording.limits and not case.is_claimed_for_a_range:
        return f'it may be meant for only some values, as the text says "{wording.limits}"'
    return _only_with(case) if failure.excuse else None


def may_be_a_letter(case: Case, evidence: Evidence) -> str | None:
    r"""It has an e, an i or a π that may be a variable, and not the constant.

    The ellipse has eccentricity \[ e = \frac{\sqrt3}{2}. \]
    """
    question, statement = case.question, case.question.statement
    if question.has_decimal or statement.any(_is_analytic):
        return None
    # An i or a π among other terms is what it seems to be, unless it stands in the running text.
    alone = [x.label for x in statement.parts]
    letters = (x for x in ("e", "i", "pi") if x in statement.free)
    found = next((x for x in letters if x in ("e", *alone) or question.kind == "inline"), None)
    return found and f"{found} may be a letter, and not the constant"


def earlier_equation(case: Case, evidence: Evidence) -> str | None:
    r"""An earlier display constrains its letters, and it may rest on that.

    We get \[ x^3 + y^3 = 1. \] Hence \[ (x+y)^2 = x^2 - 2xy + y^2. \]
    """
    others = evidence.earlier_equations(case)
    if not others or (case.is_claimed_for_a_range and not case.is_a_step):
        return None
    line = others[0].question.line
    return (
        f"it fails even where line {line} holds"
        if case.is_a_step
        else f"it may rest on line {line}"
    )


def holds_in_part(case: Case, evidence: Evidence) -> str | None:
    r"""It holds at many points, so it may only lack a condition.

    We get \[ \sum_{k=0}^n (-1)^k k = \frac{n}{2}. \]
    """
    if case.outcome.failure.is_everywhere or case.is_claimed_for_a_range:
        return None
    return "it holds at many points, so it may only lack a condition"


def other_branch(case: Case, evidence: Evidence) -> str | None:
    r"""It fails at complex values of a function with several branches.

    We get \[ \log(-i) = \frac{3\pi i}{2}. \]
    """
    witness = case.outcome.result.witness if case.outcome.result else None
    is_complex = witness is not None and "I" in witness.left + witness.right
    if is_complex and case.question.statement.any(_has_branches):
        return "a function in it may be on another branch"
    return None


def not_settled(case: Case, evidence: Evidence) -> str | None:
    """It may hold under a reading for which time ran out, and no small edit shows a misprint."""
    # It has no example, as no paper is sure to exhaust every profile.
    failure = case.outcome.failure
    if failure.unsettled is None or failure.is_one_edit_away:
        return None
    return f"it may hold under another reading, for which {failure.unsettled}"


# With no doubt, these refute it.


def false_value(case: Case, evidence: Evidence) -> str | None:
    r"""It has no variables, and is false.

    We get \[ \sqrt{2} + \sqrt{8} = \sqrt{10}. \]
    """
    return None if case.question.letters else "it has no variables, and is false"


def false_asymptotics(case: Case, evidence: Evidence) -> str | None:
    r"""The difference of its sides is larger than its remainder allows.

    As $x \to 0$, \[ \cos x = 1 + O(x^3). \]
    """
    is_asymptotic = case.outcome.failure.is_asymptotic
    return "the difference of its sides exceeds the remainder" if is_asymptotic else None


def false_as_stated(case: Case, evidence: Evidence) -> str | None:
    r"""It fails inside a range that is stated in plain words.

    For every integer $n \ge 1$ we have \[ 2^n \ge n^2. \]
    """
    return "it fails inside its stated range" if case.is_claimed_for_a_range else None


def odd_step(case: Case, evidence: Evidence) -> str | None:
    r"""It is in a chain a = b = c, where a = c holds. So the mistake is in b.

    We get \[ (x+1)^2 = x^3 + 7 = x^2 + 2x + 1. \]
    """
    is_odd = case.outcome.failure.is_an_odd_step
    return "its chain holds once one side is left out" if is_odd else None


def odd_cell(case: Case, evidence: Evidence) -> str | None:
    r"""It is a cell of a table or a term of a list, and most of its column holds.

    \begin{tabular}{cccc} $n$ & 1 & 2 & 3 \\ $n^2$ & 1 & 4 & 8 \end{tabular}
    """
    return "most of its column holds" if case.question.kind == "cell" else None


def one_edit_away(case: Case, evidence: Evidence) -> str | None:
    r"""It fails nearly everywhere, and one small edit makes an identity of it.

    We have \[ (a+b)^3 = a^3 + 3a^2b - 3ab^2 + b^3. \]
    """
    return (
        "one small edit makes an identity of it" if case.outcome.failure.is_one_edit_away else None
    )


def false_evaluation(case: Case, evidence: Evidence) -> str | None:
    r"""It gives the value of a sum or an integral, in the same letters, and nearly always fails.

    We have \[ \sum_{k=1}^n k^2 = 7n^4 + 11. \]
    """
    question, statement = case.question, case.question.statement
    is_heavy = statement.any(_is_an_evaluation)
    is_equation = statement.relation == "=" and not any(statement.find(Entry))
    if is_heavy and is_equation and question.is_balanced:
        return "a sum or an integral has another value than is claimed"
    return None


def may_be_a_constraint(case: Case, evidence: Evidence) -> str | None:
    r"""It has the shape of an identity, but nothing else shows that it is meant as one.

    We have \[ \frac{p}{q} \cdot \frac{r}{s} = \frac{pq}{rs}. \]
    """
    return "it may only constrain its letters, though it looks like an identity"


def _only_with(case: Case) -> str:
    tried = {x.text for x in case.outcome.conditions}
    more = [x for x in case.outcome.failure.excuse if x.text not in tried]
    shown = ", ".join(f"{x.text} ({x.source})" for x in more or case.outcome.failure.excuse)
    return f"it holds with {shown}, which is not stated for it"


def _has_the_shape_of_an_identity(case: Case, evidence: Evidence) -> bool:
    question, statement = case.question, case.question.statement
    # Such relations hold at many points by chance, so their range is the very thing that is said.
    has_few_residues = isinstance(statement, Congruent) and not statement.parts[2].free
    if statement.relation in ORDERINGS or has_few_residues:
        return case.outcome.failure.is_fully_ranged and question.is_balanced
    if statement.relation != "=" and not isinstance(statement, Congruent):
        return False
    if evidence.has_a_link_that_holds(case):
        return True
    if case.outcome.failure.is_asymptotic:  # its other letters are mostly tied to the moving one
        return case.outcome.failure.is_fully_ranged
    has_a_function = statement.any(lambda x: isinstance(x, Call | Binder | Reference | Bound))
    return question.is_balanced and (
        has_a_function or len(question.letters) > 1 or _is_an_expansion(statement)
    )


def _is_an_evaluation(node: Node) -> bool:
    """f'(z) = f(z) is none: it is a condition on z."""
    is_of_a_symbol = isinstance(node, Derivative) and any(node.find(Reference))
    return isinstance(node, Binder | Bound) and not is_of_a_symbol


def _is_analytic(node: Node) -> bool:
    is_exponential = (
        isinstance(node, Power) and node.parts[0].label == "e" and not node.natural_exponent
    )
    is_a_function = isinstance(node, Call) and not node.calls("sqrt", "Abs")
    return is_exponential or is_a_function or isinstance(node, Binder)


def _is_an_expansion(statement: Node) -> bool:
    """Brackets on one side, and three terms or more on the other."""
    has_brackets = (isinstance(x, Multiply | Power) and any(x.find(Add)) for x in statement.parts)
    return any(has_brackets) and any(
        isinstance(x, Add) and len(x.parts) > 2 for x in statement.parts
    )


def _is_intricate(node: Node) -> bool:
    return isinstance(node, Binder | Reference) or node.calls("binomial")


def _has_branches(node: Node) -> bool:
    is_power = isinstance(node, Power) and node.natural_exponent is None
    if not (is_power or node.calls(*_MANY_VALUED)):
        return False
    return not (isinstance(node.parts[0], Numeral) or node.parts[0].label in ("e", "pi"))


#: In each list, the first rule that applies is the one that is named.
EMPTY_CHECKS: tuple[Rule, ...] = (no_teeth, weak_witness, unclear_column)
NO_CLAIMS: tuple[Rule, ...] = (
    supposed,
    unknown_symbol,
    unclear_column,
    aside,
    no_value,
    rounded,
    holds_elsewhere,
    same_symbol,
    another_definition,
    constraint,
)
DOUBTS: tuple[Rule, ...] = (
    outvoted,
    shared_symbol,
    guessed_meaning,
    unread_words,
    described_matrices,
    dead_branch,
    unread_condition,
    unread_part,
    two_readings,
    varying_letters,
    hedged,
    other_notation,
    own_notation,
    particular_values,
    may_be_a_letter,
    earlier_equation,
    holds_in_part,
    other_branch,
    not_settled,
)
MISPRINTS: tuple[Rule, ...] = (
    odd_cell,
    false_value,
    false_as_stated,
    odd_step,
    false_asymptotics,
    one_edit_away,
    false_evaluation,
)
