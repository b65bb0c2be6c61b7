"""Deciding one relation of a paper. It is refuted only where no plausible reading saves it."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import cycle, islice
from typing import Any

from conjcheck.arithmetic import values as v
from conjcheck.arithmetic.ball_field import Effort
from conjcheck.claims.claim import Claim
from conjcheck.claims.loader import Origin
from conjcheck.claims.registry import Entry
from conjcheck.claims.text_claims import claim_of
from conjcheck.engine.instance import Instance
from conjcheck.engine.judge import judge
from conjcheck.engine.options import Options
from conjcheck.engine.plan import allowed_sizes, shapes
from conjcheck.errors import ClaimError
from conjcheck.formula import families
from conjcheck.formula.reading import reading_of
from conjcheck.formula.tree import ORDERINGS, Add, Binder, Congruent, Multiply, Node
from conjcheck.latex.reader import NO_CONSTANTS
from conjcheck.paper.fixes import edits
from conjcheck.paper.question import Question, Reading
from conjcheck.paper.side_file import Bound
from conjcheck.results import ClaimResult, DisplayStatus
from conjcheck.running.run import check_here
from conjcheck.search.points import Points

# In rough microseconds.
_FOR_A_POINT, _FOR_THE_READINGS, _FOR_THE_FIXES, _FOR_AN_EDIT = 2e6, 7e6, 4e6, 0.4e6
_COST_OF_A_CLAIM = 2500
_FULL_CHECKS = 4
#: A misprinted equation fails at once. The counterexample to an inequality may be hard to find.
_SHARE_FOR_AN_EQUATION = 0.15
_FOR_A_GLANCE = 0.3e6
_POINTS, _POINTS_OF_A_SURVEY = 5, 12
#: An identity with a misprint fails nearly everywhere. One that lacks a condition does not.
_SHARE_OF_FAILURES = 0.7
#: In a smaller formula, chance alone may put an identity one edit away.
_FEWEST_NODES = 9
_QUICK_DIGITS, _SIZES = 15, 3


@dataclass(frozen=True)
class Finding:
    status: DisplayStatus
    reason: str | None = None
    result: ClaimResult | None = None
    #: The claim for a TOML file, unless it calls a Python function.
    table: dict[str, Any] = field(default_factory=dict)

    @property
    def keeps_its_verdict(self) -> bool:
        """False where the audit has withheld the verdict of the check."""
        return self.result is not None and self.status == _status_of(self.result)


def _status_of(result: ClaimResult) -> DisplayStatus:
    if result.status == "PASS":
        return "holds"
    return "refuted" if result.status == "FAIL" else "undecided"


def examine(_: Claim, question: Question, id: str, options: Options) -> Finding:
    return _Examiner(question, id, options).finding()


class _Examiner:
    def __init__(self, question: Question, id: str, options: Options) -> None:
        self._question, self._id, self._options = question, id, options
        self._random = options.random("audit", question.statement.text())
        self._is_ordering = question.statement.relation in (*ORDERINGS, "!=")

    def finding(self) -> Finding:
        effort, checks = Effort(_FOR_THE_READINGS), _FULL_CHECKS
        failed: list[Reading] = []
        unsettled: Finding | None = None
        cause = "no point was found that meets its conditions"
        for reading in self._question.readings():
            if (
                self._is_ordering
                and reading.name in ("small", "large", "given", "ordered")
                and not self._is_balanced
            ):
                continue
            try:
                seen = self._probed(self._claim(reading), effort, _POINTS)
            except ClaimError as error:
                cause = str(error)
                continue
            if seen["fails"]:
                failed.append(reading)
            elif seen["holds"] and checks:
                checks -= 1
                found = self._checked(reading)
                if found.status == "holds":
                    return self._as_far_as_stated(found, reading, failed)
                unsettled = unsettled or replace(found, status="undecided")
                if found.status == "undecided" and not self._question.variables:
                    break
            elif seen["open"]:
                cause = next(x for x in seen if x.startswith("no value"))
                unsettled = unsettled or Finding("undecided", cause)
            elif seen["undefined"]:
                cause = "a side has no value at the points tried"
            if effort.left < 0:
                return unsettled or Finding(
                    "undecided", "it takes more work than the profile allows"
                )
        if unsettled is not None:
            is_refuted = unsettled.result is not None and unsettled.result.verdict == "refuted"
            if is_refuted and unsettled.result is not None:
                at = ", ".join(
                    f"{x} = {y}"
                    for x, y in (
                        unsettled.result.witness.inputs if unsettled.result.witness else {}
                    ).items()
                )
                return Finding(
                    "not-checked",
                    f"it holds at most points but not at {at}, so it may need a condition",
                )
            return unsettled
        return self._after_failing(failed) if failed else Finding("not-checked", cause)

    def _as_far_as_stated(self, found: Finding, reading: Reading, failed: list[Reading]) -> Finding:
        """What is claimed for all of a range does not hold by holding on a part of it."""
        question, narrowed = self._question, ", ".join(map(Node.text, reading.guessed))
        ranged = {x for fact in (*question.stated, *question.near) for x in fact.free}
        if (
            failed
            and narrowed
            and question.is_universal
            and ranged >= {*question.variables} - {"i", "gamma"}
        ):
            return Finding(
                "not-checked", f"it fails on its stated range, but holds with {narrowed}"
            )
        return found

    @property
    def _is_balanced(self) -> bool:
        """Whether both sides have the same variables, as those of a constraint seldom do."""
        sides = [
            set(replace(self._question, statement=x).variables) - {"i", "gamma"}
            for x in self._question.statement.parts[:2]
        ]
        return len(sides) == 2 and sides[0] == sides[1]

    def _after_failing(self, failed: list[Reading]) -> Finding:
        question, statement = self._question, self._question.statement
        free = [x for x in question.variables if x not in ("i", "gamma")]
        fails = "it fails under every reading tried" if free else "it fails as it is read"
        if question.doubts:
            return Finding("not-checked", f"{fails}, but {question.doubts[0]}")
        tamest = min(
            failed,
            key=lambda x: (
                x.name != "small",
                x.name != "positive",
                x.name in ("given", "index", "ordered", "prime", "in range", "coprime"),
                -len(x.definitions),
                -len(x.conditions),
            ),
        )
        others = (
            x
            for x in failed
            if x.name in ("large", "whole", "index", "ordered", "prime", "upper")
            and x is not tamest
        )
        is_equation, effort = (
            statement.relation == "=" or isinstance(statement, Congruent),
            Effort(_FOR_THE_FIXES),
        )
        mended = next(
            filter(None, (self._fix(x, effort) for x in (tamest, *others) if is_equation)), None
        )
        fix, reading = mended or (None, tamest)
        if not free:
            is_misprint = statement.relation is not None or isinstance(statement, Congruent)
            is_misprint &= not question.is_suspect or bool(fix) or any(statement.find(Binder))
        else:
            is_heavy = statement.any(lambda x: isinstance(x, Binder | Bound)) and not any(
                statement.find(families.Entry)
            )
            is_plain = not question.is_suspect and not question.values_given()
            left, right = (
                {x.label for x in y.find(families.Entry)} for y in (statement.parts * 2)[:2]
            )
            is_misprint = (bool(fix) and left == right and not question.is_suspect) or (
                self._is_balanced
                and is_plain
                and (is_heavy or self._is_ordering)
                and self._fails_mostly(failed)
            )
        if not is_misprint:
            needs = f"; if it is an identity, state conditions on {', '.join(free)}" if free else ""
            return Finding(
                "not-checked", f"{fails}, and may define or constrain its letters{needs}"
            )
        found = self._checked(reading)
        result = found.result
        if result is None or result.witness is None or (result.witness.lacks_a_value and not fix):
            return Finding("not-checked", f"{fails}, but no witness with two values was confirmed")
        witness = replace(result.witness, hint=f"holds with {fix}") if fix else result.witness
        return replace(found, result=replace(result, witness=witness))

    def _fails_mostly(self, failed: list[Reading]) -> bool:
        effort = Effort(_FOR_THE_READINGS)
        for reading in (x for x in failed if x.name not in ("stated", "real") or len(failed) == 1):
            seen = self._probed(self._claim(reading), effort, _POINTS_OF_A_SURVEY, stops=False)
            share = 1 if self._is_ordering else _SHARE_OF_FAILURES
            if seen["fails"] < share * (seen["fails"] + seen["holds"]):
                return False
        return True

    def _fix(self, reading: Reading, effort: Effort) -> tuple[str, Reading] | None:
        """An edit after which it holds at fresh points."""
        statement = self._question.statement
        # A fixed modulus leaves so few residues that some edit mends almost anything.
        is_small = isinstance(statement, Congruent) and not statement.parts[2].free
        is_small |= sum(1 for _ in statement.walk()) < _FEWEST_NODES
        if self._question.variables and is_small:
            return None
        for edited, words in edits(statement):
            if effort.left < 0:
                return None
            is_empty = _canonical(edited.parts[0]) == _canonical(edited.parts[1])
            # An edit that drops a variable may only have solved a constraint for it.
            if is_empty or {*edited.free} != {*statement.free}:
                continue
            with suppress(ClaimError):
                claim = self._claim(reading, edited)
                seen = self._probed(
                    replace(claim, digits=_QUICK_DIGITS), effort, 2, each=_FOR_AN_EDIT
                )
                if seen["holds"] and not seen["fails"]:
                    seen = self._probed(claim, Effort(_FOR_THE_FIXES), _POINTS_OF_A_SURVEY)
                    if seen["holds"] > seen["undefined"] and not seen["fails"]:
                        return words, reading
        return None

    def _claim(self, reading: Reading, statement: Node | None = None) -> Claim:
        question = self._question
        read = reading_of(
            statement or question.statement, reading.conditions, reading.definitions, NO_CONSTANTS
        )
        guessed = [f"read with {', '.join(map(Node.text, reading.guessed))}"] * bool(
            reading.guessed
        )
        notes = (*guessed, *question.notes)
        return claim_of(read, self._id, "", "", 0, notes=notes, kind="formula")

    def _probed(
        self,
        claim: Claim,
        effort: Effort,
        count: int,
        *,
        stops: bool = True,
        each: float = _FOR_A_POINT,
    ) -> Counter[str]:
        """At a few ordinary points: how often it holds, fails, is undefined, or stays open."""
        seen: Counter[str] = Counter()
        effort.left -= _COST_OF_A_CLAIM
        least = max((size.least for size in claim.sizes.values()), default=None)
        sizes: list[Any] = [None] if least is None else allowed_sizes(claim, least + _SIZES)[::-1]
        try:
            instances = [
                Instance(claim, x, self._random) for size in sizes for x in shapes(claim, size)[-1:]
            ]
            builders = [(x, Points(x.space, self._random)) for x in instances]
        except (v.Undefined, v.Unresolved):
            return seen
        for instance, builder in islice(cycle(builders), count if claim.parameters else 1):
            point = (
                builder.drawn(aimed=False)
                if instance.unknowns
                else []
                if instance.space.admits([])
                else None
            )
            own = Effort(each)
            try:
                if point is not None:
                    seen["fails" if judge(instance, point, effort=own).witness else "holds"] += 1
            except ZeroDivisionError:
                seen["undefined"] += 1
            except v.Unresolved as error:
                seen.update(["open", f"no value: {error}"])
            effort.left -= each - max(own.left, 0)
            if stops and count == _POINTS and seen["holds"] and each - own.left > _FOR_A_GLANCE:
                break  # the full check comes next
            if (
                (stops and seen["fails"])
                or seen["open"] + seen["undefined"] > 2 + seen["holds"]
                or effort.left < 0
            ):
                break
        return seen

    def _checked(self, reading: Reading) -> Finding:
        claim = self._claim(reading)
        share = 1 if self._is_ordering else _SHARE_FOR_AN_EQUATION
        result = check_here(
            Entry(claim, Origin(self._id, "text")), replace(self._options, share=share)
        )
        has_python = any(
            x.any(lambda y: isinstance(y, Bound))
            for x in (self._question.statement, *(y for _, y in reading.definitions))
        )
        return Finding(
            _status_of(result), result.reason, result, {} if has_python else self._table(reading)
        )

    def _table(self, reading: Reading) -> dict[str, Any]:
        read = reading_of(
            self._question.statement, reading.conditions, reading.definitions, NO_CONSTANTS
        )
        entries = {
            x: f"{x}[{', '.join(f'i{k}' for k in range(count))}]"
            for x, count in read.families.items()
        }
        sets = [f"{entries.get(x, x)} in {letter}" for x, letter in read.sets.items()]
        where = dict.fromkeys([*sets, *map(Node.text, read.conditions)])
        return {
            "statement": read.statement.text(),
            "where": [*where],
            "define": [*map(Node.text, read.definitions)],
        }


def _canonical(node: Node) -> str:
    """The same for formulas that differ only in the order of their terms, or in bound names."""
    node = node.renamed(node.label, "_") if isinstance(node, Binder) and node.label != "_" else node
    parts = [*map(_canonical, node.parts)]
    label = getattr(node.label, "name", node.label)
    parts = sorted(parts) if isinstance(node, Add | Multiply) else parts
    return f"{type(node).__name__}{label}({','.join(parts)})"
