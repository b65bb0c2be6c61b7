"""What every form of an audit's report says, in the same words."""

from __future__ import annotations

from collections import Counter

from conjcheck.results import ClaimResult, Display, Report


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def outcome(row: Display) -> str:
    return "suspect" if row.suspect else row.status


def checked_share(report: Report) -> str:
    """As "3 of 40 displays were checked". A pass means no more than that."""
    checked = sum(x.status in ("holds", "refuted") or x.suspect for x in report.displays)
    verb = "was" if checked == 1 else "were"
    return f"{checked:,} of {_counted(len(report.displays), 'display')} {verb} checked"


def title(report: Report) -> str:
    counts = Counter(map(outcome, report.formulas))
    nouns = {"refuted": "likely misprint", "suspect": "suspect"}
    found = [_counted(counts[x], noun) for x, noun in nouns.items() if counts[x]]
    if not report.complete:
        found.insert(0, "The audit was stopped")
    return ", ".join(found) or f"{checked_share(report)}, and none of those fails"


def headline(report: Report) -> str:
    def listed(rows: list[Display], words: dict[str, str]) -> str:
        counts = Counter(map(outcome, rows))
        return ", ".join(
            f"{counts[x]} {y}" for x, y in words.items() if counts[x] or x == "refuted"
        )

    checked = {"refuted": "refuted", "suspect": "suspect", "holds": "hold"}
    others = {"undecided": "undecided", "definition": "define", "not-checked": "not checked"}
    parts = [
        f"{checked_share(report)}: {listed(report.displays, checked)}",
        listed(report.displays, others),
        f"in the text and tables: {listed(report.inlines, checked)}" if report.inlines else "",
        "" if report.whole else "a part was skipped",
        "" if report.complete else "the run was stopped",
    ]
    return "; ".join(filter(None, parts))


def findings(report: Report) -> list[tuple[Display, ClaimResult]]:
    """Each relation that is refuted, and then each suspect, with its formula."""
    claims = {claim.id: claim for claim in report.claims}
    failing = [x for x in report.formulas if x.status == "refuted" or x.suspect]
    return [
        (row, claims[id])
        for row in sorted(failing, key=lambda x: x.suspect)
        for id in row.claims
        if id in claims and claims[id].verdict == ("undecided" if row.suspect else "refuted")
    ]


def assumptions(row: Display) -> str:
    """Each condition and meaning with its source, as "n >= 1 (line 4); x > 0 (guessed)"."""
    return "; ".join(f"{x} ({row.sources[x]})" if x in row.sources else x for x in row.assumed)


def as_a_comment(row: Display, comment: str) -> str:
    """In the language of its source."""
    is_latex = not row.file.lower().endswith(("md", ".markdown", ".myst", ".ipynb"))
    return comment if is_latex else f"<!-- {comment.removeprefix('% ')} -->"


def to_define(report: Report) -> list[tuple[str, int]]:
    """A comment to complete for each symbol, with the displays that lack nothing else so far."""
    lacking = (x for x in report.displays if len(x.undefined) == 1)
    comments = (as_a_comment(x, f"% conjcheck: all define {x.undefined[0]} = ...") for x in lacking)
    return Counter(comments).most_common()
