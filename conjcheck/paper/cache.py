"""The outcomes of earlier trials, so that a second audit tries only what has changed.

They are JSON, named by a hash of all that a trial depends on. Places are no part of that, since
one new line moves every formula after it.
"""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import asdict, replace
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from conjcheck.engine.options import Options
from conjcheck.errors import UsageError
from conjcheck.formula.tree import Node
from conjcheck.latex.printing import Printed
from conjcheck.paper.side_file import Bound
from conjcheck.paper.text.questions import GUESSED, Question, Sense, Wording
from conjcheck.paper.trial.outcome import Failure, Ground, Outcome
from conjcheck.report.files import write_whole
from conjcheck.report.json_form import build, loads
from conjcheck.results import ClaimResult
from conjcheck.running.run import versions

FOLDER = Path(".conjcheck_cache")


class Placeless:
    """A question with a number for each source and key in it, and the way back."""

    def __init__(self, question: Question) -> None:
        self._numbers = {GUESSED: GUESSED}
        number, sense, wording = self._number, self._numbered, question.wording
        self.question = replace(
            question,
            facts=[x._replace(source=number(x.source)) for x in question.facts],
            senses=[*map(sense, question.senses)],
            variants=[
                x._replace(contest=number(x.contest), sense=sense(x.sense))
                for x in question.variants
            ],
            wording=Wording(
                supposes=wording.supposes, universal=wording.universal, is_plain=wording.is_plain
            ),
            line=0,
            offset=0,
            horizon=0,
            file="",
            number=None,
        )

    def _number(self, text: str) -> str:
        return self._numbers.setdefault(text, f"#{len(self._numbers)}")

    def _numbered(self, sense: Sense) -> Sense:
        return sense._replace(key=self._number(sense.key), source=self._number(sense.source))

    def restored(self, outcome: Outcome, id: str) -> Outcome:
        texts = {number: text for text, number in self._numbers.items()}

        def back(text: str) -> str:
            return texts.get(text, text)

        def sense(x: Sense) -> Sense:
            return x._replace(key=back(x.key), source=back(x.source))

        excuse = [Ground(x.text, back(x.source)) for x in outcome.failure.excuse]
        return replace(
            outcome,
            result=outcome.result and replace(outcome.result, id=id),
            conditions=[Ground(x.text, back(x.source)) for x in outcome.conditions],
            senses=[*map(sense, outcome.senses)],
            rival=outcome.rival and sense(outcome.rival),
            contest=outcome.contest and back(outcome.contest),
            votes=frozenset(map(back, outcome.votes)),
            failure=outcome.failure._replace(excuse=excuse),
        )


class Cache:
    """A file that cannot be read or written costs only the time of a trial."""

    def __init__(self, folder: Path | None, options: Options) -> None:
        self._folder = folder
        self._setting = repr((replace(options, jobs=1, budget=None), _program()))

    def _file(self, question: Question) -> Path | None:
        trees = (question.statement, *(body for _, body in question.definitions))
        if self._folder is None or any(any(x.find(Bound)) for x in trees):
            return None  # a user's Python may have changed
        text = json.dumps([self._setting, _spelt(vars(question))])
        return self._folder / f"{sha256(text.encode()).hexdigest()[:32]}.json"

    def load(self, question: Question) -> Outcome | None:
        with suppress(OSError, ValueError, LookupError, TypeError):
            if file := self._file(question):
                return _outcome(loads(file.read_bytes()))
        return None

    def keep(self, question: Question, outcome: Outcome) -> None:
        with suppress(OSError, UsageError):
            if file := self._file(question):
                if not (file.parent / ".gitignore").exists():
                    file.parent.mkdir(exist_ok=True)
                    write_whole(file.parent / ".gitignore", "*\n")
                write_whole(file, json.dumps(asdict(outcome), default=sorted))


@cache
def _program() -> str:
    files = sorted(Path(__file__).parents[1].rglob("*.py"))
    stamps = [(x.stat().st_size, x.stat().st_mtime_ns) for x in files]
    return sha256(repr((versions(), stamps)).encode()).hexdigest()


def _spelt(value: Any) -> Any:
    if isinstance(value, Node):
        return [value.text(), *(type(x).__name__ for x in value.walk())]
    if isinstance(value, Printed):
        return value.text
    if isinstance(value, dict):
        return {key: _spelt(x) for key, x in value.items()}
    return [*map(_spelt, value)] if isinstance(value, list | tuple) else value


def _outcome(data: dict[str, Any]) -> Outcome:
    failure = Failure(*data["failure"])
    rebuilt = {
        "result": data["result"] and build(ClaimResult, data["result"], "result"),
        "conditions": [Ground(*x) for x in data["conditions"]],
        "senses": [Sense(*x) for x in data["senses"]],
        "rival": data["rival"] and Sense(*data["rival"]),
        "votes": frozenset(data["votes"]),
        "failure": failure._replace(excuse=[Ground(*x) for x in failure.excuse]),
    }
    return Outcome(**data | rebuilt)
