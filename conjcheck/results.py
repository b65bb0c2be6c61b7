"""The result of a run. The fields are those of report.json, which docs/reports.md describes."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

SCHEMA = 1
#: Begins the origin of a claim given on the command line. The claim follows, as JSON.
TEXT_PREFIX = "text:"
#: Begins the side of a witness that has no value. The cause follows.
NO_VALUE = "no value: "
#: The component of a witness whose sides are equal somewhere between its inputs and its context.
#: Its `left` and `right` are the differences of the sides at those two ends.
SIGN_CHANGE = "the difference of the sides, at both ends"
EXACT_TIE = "the sides are equal, as SymPy confirms"
AT_A_ROOT = "the sides are equal, as the point is a root of their difference"
EQUALITIES = (SIGN_CHANGE, EXACT_TIE, AT_A_ROOT)

Verdict = Literal["proved", "passed", "refuted", "undecided", "error"]
DisplayStatus = Literal["holds", "refuted", "undecided", "definition", "not-checked"]
Status = Literal["PASS", "FAIL", "UNDECIDED", "ERROR"]


@dataclass(frozen=True, kw_only=True)
class Witness:
    size: int | None
    arithmetic: str
    #: Every argument of the claim. Numbers are exact, as text.
    inputs: dict[str, Any]
    relation: str
    context: dict[str, str]
    component: str
    left: str
    right: str
    certified: bool
    #: Why it is not certified.
    doubt: str | None = None
    place: str
    #: The statement at that place, for a Python claim.
    code: str | None = None
    #: A factor that mends the relation, as a sentence.
    hint: str | None = None
    #: For `modular`: the prime, and the residue that stands for i.
    modulus: list[str] | None = None
    #: The inputs that are graphs, in graph6.
    graphs: list[str] = field(default_factory=list)

    @property
    def is_at_a_point(self) -> bool:
        """Whether one evaluation at its inputs shows it, so that they can be varied."""
        is_special = self.arithmetic == "series" or self.component in EQUALITIES
        return not (is_special or self.lacks_a_value)

    @property
    def lacks_a_value(self) -> bool:
        return self.left.startswith(NO_VALUE) or self.right.startswith(NO_VALUE)


@dataclass(frozen=True, kw_only=True)
class Check:
    """One size in one arithmetic."""

    size: int | None
    arithmetic: str
    verdict: Verdict
    points: int = 0
    edge_points: int = 0
    rejected: int = 0
    unresolved: int = 0
    #: The points and cases that `assume` left out.
    excluded: int = 0
    #: The simplest of the `rejected` points, which are isolated poles.
    poles: list[str] = field(default_factory=list)
    #: What was covered, such as "for every n from 1 to 2,001".
    extent: str | None = None
    #: Combinations of the discrete parameters tried at each point.
    cases: int = 0
    exhaustive: bool = False
    comparisons: int = 0
    digits: int | None = None
    degree_bound: str | None = None
    false_pass_bound: float | None = None
    reason: str | None = None
    #: What else was seen, such as the order of a series, or a higher power of a modulus.
    remarks: list[str] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class Skip:
    sizes: list[int]
    arithmetic: str
    reason: str


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """The checks that agreed, summed up."""

    sizes: list[int] = field(default_factory=list)
    proved_sizes: list[int] = field(default_factory=list)
    refuted_sizes: list[int] = field(default_factory=list)
    points: int = 0
    rejected: int = 0
    unresolved: int = 0
    excluded: int = 0
    poles: list[str] = field(default_factory=list)
    extent: str | None = None
    #: Why agreement in every case is still no proof.
    doubt: str | None = None
    digits: int | None = None
    false_pass_bound: float | None = None
    remarks: list[str] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class ProofStep:
    #: Mathematics in it stands between dollar signs.
    text: str
    #: In LaTeX, to be displayed after the text.
    formula: str | None = None


@dataclass(frozen=True, kw_only=True)
class Proof:
    method: str
    #: Such as "for all n ≥ 0". Empty for a claim with no variables.
    scope: str = ""
    steps: list[ProofStep] = field(default_factory=list)
    #: What `conjcheck verify` checks against the claim's `read_as`. The rest is for the reader.
    certificate: dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class ClaimResult:
    id: str
    title: str
    kind: str
    source: str | None
    labels: list[str]
    statement: str | None
    read_as: str | None = None
    uses: list[str]
    corrects: str | None
    notes: list[str]
    #: The file or collection to load it from.
    origin: str
    place: str
    #: Its source code.
    definition: str | None = None
    size_name: str | None
    expected: Literal["holds", "refuted"]
    verdict: Verdict
    reason: str | None
    evidence: Evidence
    #: With a budget: the largest size that was settled.
    frontier: int | None = None
    witness: Witness | None
    proof: Proof | None = None
    checks: list[Check]
    skipped: list[Skip]

    @property
    def status(self) -> Status:
        return status_of(self.verdict, self.expected)


@dataclass(frozen=True, kw_only=True)
class Display:
    """A formula of a paper that was audited."""

    file: str
    line: int
    end_line: int
    status: DisplayStatus
    #: The ids of those that were read from it.
    claims: list[str]
    reason: str | None
    latex: str = ""
    #: The symbols whose meanings it lacks.
    unknown: list[str] = field(default_factory=list)
    #: Whether it fails and looks like a misprint, though there is a doubt. The reason gives that.
    suspect: bool = False
    #: The name of the rule that gave its status.
    rule: str | None = None
    #: For a suspect: the comment in the source that would settle the doubt.
    comment: str | None = None
    #: The conditions and meanings under which it was tried, and where each of them is from.
    assumed: list[str] = field(default_factory=list)
    sources: dict[str, str] = field(default_factory=dict)
    #: Those of its equations, as the paper prints them.
    numbers: list[str] = field(default_factory=list)
    #: In a notebook: its cell, counted from 1. Its lines are then those of that cell.
    cell: int | None = None
    #: The left sides of the definitions that it lacks, such as "chi(n)".
    undefined: list[str] = field(default_factory=list)

    @property
    def place(self) -> str:
        cell = "" if self.cell is None else f":cell {self.cell}"
        return f"{self.file}{cell}:{self.line}"


@dataclass(frozen=True, kw_only=True)
class Report:
    schema: int = SCHEMA
    seed: int
    #: False if the run was stopped early.
    complete: bool = True
    started: str
    seconds: float
    targets: list[str]
    options: dict[str, Any]
    versions: dict[str, str]
    claims: list[ClaimResult]
    #: Apart from the results, which one seed must reproduce exactly.
    claim_seconds: dict[str, float]
    #: For an audit.
    paper: str | None = None
    displays: list[Display] = field(default_factory=list)
    #: The inline formulas and the cells of tables that were taken for claims.
    inlines: list[Display] = field(default_factory=list)
    #: What an audit skipped.
    warnings: list[str] = field(default_factory=list)
    #: False if a part of its source could not be read, or its side file's code failed.
    whole: bool = True
    #: Whether a suspect fails it.
    strict: bool = False

    @property
    def formulas(self) -> list[Display]:
        return [*self.displays, *self.inlines]

    @property
    def status(self) -> Status:
        statuses = [claim.status for claim in self.claims]
        if self.paper is not None:  # it fails only by a misprint
            statuses = [x for x in statuses if x == "FAIL"] or ["PASS"]
            if self.strict and any(x.suspect for x in self.formulas):
                statuses = ["FAIL"]
        return worst(statuses if self.complete and self.whole else [*statuses, "UNDECIDED"])


def status_of(verdict: Verdict, expected: str) -> Status:
    if verdict == "undecided":
        return "UNDECIDED"
    if verdict == "error":
        return "ERROR"
    return "PASS" if (verdict == "refuted") == (expected == "refuted") else "FAIL"


URGENCY: tuple[Status, ...] = ("FAIL", "ERROR", "UNDECIDED", "PASS")


def worst(statuses: list[Status]) -> Status:
    return min(statuses, key=URGENCY.index, default="UNDECIDED")
