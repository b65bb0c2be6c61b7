"""Measure the audit: plant one small misprint at a time in displays that hold, and count the
refuted ones.

A planted display that holds under the very reading of the original counts as still true. Every
other one that is not refuted is a miss. Both kinds are listed, to be read.
"""

from __future__ import annotations

import re
from argparse import ArgumentParser
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path
from random import Random

from pebble import ProcessPool

from conjcheck.engine.options import Options
from conjcheck.latex import symbols
from conjcheck.latex.document import Formula
from conjcheck.latex.tokens import Token, tokens_of
from conjcheck.paper.audit import Audit
from conjcheck.paper.side_file import Side
from conjcheck.paper.sources.documents import read_document
from conjcheck.paper.text.prose import REACH
from conjcheck.paper.text.questions import Question
from conjcheck.paper.trial import outcome as trials
from conjcheck.paper.trial.trial import try_question

_OPTIONS = Options(seed=1, profile_name="quick")
_SECONDS = 60
_TWINS = {"sin": "cos", "sinh": "cosh", "tan": "cot", "le": "ge", "leq": "geq", "<": ">", "+": "-"}
_TWINS |= {b: a for a, b in _TWINS.items()}
_UNPRINTED = {*symbols.IGNORED_WITH_ARGUMENT, *symbols.TEXT, *symbols.UPRIGHT, "hspace", "mathbb"}


@dataclass(frozen=True)
class Misprint:
    kind: str
    #: So many tokens from this one are replaced by the text.
    start: int
    count: int
    text: str


@dataclass(frozen=True)
class Outcome:
    status: str
    reason: str
    source: str
    #: The conditions under which it holds.
    readings: list[str]


def misprints_in(tokens: Sequence[Token]) -> Iterator[Misprint]:
    depth = 0
    for k, token in enumerate(tokens):
        before = "".join(x.text for x in tokens[max(0, k - 2) : k])
        after = "".join(x.text for x in tokens[k + 1 : k + 3])
        if depth or (k and tokens[k - 1].text in _UNPRINTED):
            depth += token.is_char("{") - token.is_char("}")
        elif token.text in _TWINS and (token.kind == "macro") == token.text.isalpha():
            twin = _TWINS[token.text]
            kind = "sign" if twin in "+-" else "twin"
            yield Misprint(kind, k, 1, f"\\{twin} " if twin.isalpha() else twin)
        elif token.kind != "char" or before.endswith("\\["):
            continue
        elif token.text.isdigit():
            kind = "exponent" if "^" in before else "limit" if before.endswith("=") else "number"
            others = (int(token.text) + step for step in (1, -1))
            yield from (Misprint(kind, k, 1, str(x)) for x in others if 0 <= x <= 9)
        elif token.text == "^" and re.match(r"[2-9]\D", after):
            yield Misprint("exponent", k, 2, "")
        elif token.text in "jkmn" and re.search(r"[_^]$", before):
            yield from (Misprint("index", k, 1, f"{{{token.text}{x}1}}") for x in "+-")
        elif token.text in "jkmn" and re.search(r"[_^]\{$", before) and after.startswith("}"):
            yield from (Misprint("index", k, 1, f"{token.text}{x}1") for x in "+-")
        elif token.is_char("=") and re.match(r"\s*[a-z(]", after) and "{" not in before:
            yield Misprint("factor", k, 1, "= 2")


def outcome(paper: Path, index: int, misprint: Misprint | None = None) -> Outcome:
    document = read_document(paper)
    display = document.displays[index]
    if misprint is not None:
        _plant(display, misprint)

    def start(question: Question, id: str) -> Callable[[], trials.Outcome]:
        # The displays nearby are tried too, since they bear witness to meanings.
        if abs(question.offset - display.offset) > REACH:
            return lambda: trials.Outcome("untried", "it is far from the misprint")
        return lambda: try_question(question, id, _OPTIONS)

    found = Audit().add(document, Side(), start).displays[index]
    status = "suspect" if found.suspect else found.status
    return Outcome(status, found.reason or "", display.source, found.assumed)


def _plant(display: Formula, misprint: Misprint) -> None:
    old = display.tokens[misprint.start]
    new = [x._replace(position=old.position, place=old.place) for x in tokens_of(misprint.text)]
    display.tokens[misprint.start : misprint.start + misprint.count] = new


def _awaited(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except TimeoutError:
        return Outcome("undecided", "time", "", [])


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("papers", nargs="+", type=Path)
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    random = Random(arguments.seed)
    displays = [
        (paper, index, display)
        for paper in arguments.papers
        for index, display in enumerate(read_document(paper).displays)
        if any(misprints_in(display.tokens))
    ]
    random.shuffle(displays)
    planted: list[tuple[str, Outcome, Future[Outcome]]] = []
    with ProcessPool() as pool:
        originals: list[Future[Outcome]] = [
            pool.schedule(outcome, x[:2], timeout=_SECONDS) for x in displays
        ]
        holding: list[tuple[Path, int, Formula, Outcome]] = []
        for each, pending in zip(displays, originals, strict=True):
            if len(holding) == arguments.count:
                pending.cancel()
            elif (original := _awaited(pending)).status == "holds":
                holding.append((*each, original))
        for k in range(arguments.count if holding else 0):
            paper, index, display, original = holding[k % len(holding)]
            misprint = random.choice([*misprints_in(display.tokens)])
            future: Future[Outcome] = pool.schedule(
                outcome, (paper, index, misprint), timeout=_SECONDS
            )
            planted.append((f"{display.place} ({misprint.kind})", original, future))
        counts: Counter[str] = Counter()
        for place, original, future in planted:
            found = _awaited(future)
            is_true = found.status == "holds" and found.readings == original.readings
            verdict = (
                "still true" if is_true else "refuted" if found.status == "refuted" else "missed"
            )
            counts[verdict] += 1
            if verdict != "refuted":
                print(f"{place}: {verdict}, {found.status}. {found.reason}")
                print(f"    was {original.source}\n    now {found.source}")
    print(", ".join(f"{count} {verdict}" for verdict, count in counts.most_common()))


if __name__ == "__main__":
    main()
