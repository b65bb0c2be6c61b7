"""Matching a paper's outline with claims."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from conjcheck.claims.claim import NotCheckable
from conjcheck.claims.registry import Entry
from conjcheck.latex.outline import Item, Outline
from conjcheck.places import shown_path

#: "Lemma 2.4", "Prop. 3" or "Theorem A (ii)", and not "Proof of Lemma 2.4".
_SOURCE = re.compile(r"(?P<title>\D+?)\.?[\s~]+(?P<number>[\w.'-]*\w'?)\s*(?:[(,:].*)?")


@dataclass(frozen=True)
class Row:
    item: Item
    claims: list[str]
    reason: str | None

    @property
    def missing(self) -> bool:
        """An equation without a label is listed, but its author never refers to it."""
        return not self.claims and self.reason is None and bool(self.item.title or self.item.labels)


@dataclass(frozen=True)
class Account:
    statements: list[Row]
    equations: list[Row]
    #: Citations of what the paper does not have.
    dangling: list[str]
    warnings: list[str]

    @property
    def complete(self) -> bool:
        return not self.dangling and not any(r.missing for r in self.statements + self.equations)


def account(outline: Outline, entries: Sequence[Entry], excuses: Sequence[NotCheckable]) -> Account:
    items = outline.statements + outline.equations
    claims: dict[int, list[str]] = {id(item): [] for item in items}
    reasons: dict[int, str] = {}
    dangling, warnings = [], list(outline.warnings)
    for entry in entries:
        claim = entry.claim
        cited = [item for item in items if set(item.labels) & set(claim.labels)]
        labelled = [item for item in cited if item.title]
        named = _named(outline, claim.source or "")
        # A label follows its statement when the paper is renumbered, and a number does not.
        if labelled and named and not any(a is b for a in named for b in labelled):
            warnings.append(
                f"{entry.place}: {claim.id} gives its source as {claim.source}, "
                f"but its label is on {labelled[0].name}"
            )
        for item in cited + ([] if labelled else named):
            claims[id(item)].append(claim.id)
        dangling += [
            f"{entry.place}: {claim.id} cites {_unknown(label, outline)}"
            for label in claim.labels
            if label not in outline.labels
        ]
    for excuse in excuses:
        for name in excuse.names:
            found = [item for item in items if name in item.labels] or _named(outline, name)
            reasons |= {id(item): excuse.reason for item in found}
            if not found and name not in outline.labels:
                place = f"{shown_path(excuse.file)}:{excuse.line}"
                dangling.append(f"{place}: not_checkable cites {_unknown(name, outline)}")

    def rows(some: list[Item]) -> list[Row]:
        return [Row(item, claims[id(item)], reasons.get(id(item))) for item in some]

    return Account(rows(outline.statements), rows(outline.equations), dangling, warnings)


def _named(outline: Outline, source: str) -> list[Item]:
    """The statement that a name picks out, if there is just one."""
    found = [item for item in outline.statements if item.name.casefold() == source.casefold()]
    if not found and (match := _SOURCE.fullmatch(source.strip())):
        found = [
            item
            for item in outline.statements
            if item.number == match["number"]
            and (item.title or "").casefold().startswith(match["title"].casefold())
        ]
    if not found and (match := re.fullmatch(r"(?:[A-Za-z.]+\s*)?(\(\S+\))", source.strip())):
        found = [item for item in outline.equations if item.name == match[1]]
    return found if len(found) == 1 else []


def _unknown(label: str, outline: Outline) -> str:
    close = get_close_matches(label, sorted(outline.labels), n=1, cutoff=0.8)
    return f"{label}, which is not in the paper" + (f"; did you mean {close[0]}?" if close else "")
