"""`conjcheck verify`. The report is untrusted data, and nothing in it is run."""

import json
from argparse import Namespace
from pathlib import Path

from conjcheck.cli.terminal import Terminal
from conjcheck.errors import UsageError, one_line
from conjcheck.proofs import checker
from conjcheck.report import json_form
from conjcheck.report.wording import abridged, counted
from conjcheck.results import ClaimResult

_LARGEST_REPORT, _LARGEST_CERTIFICATE, _LONGEST_CLAIM = 64 * 2**20, 2**20, 20_000


def execute(arguments: Namespace) -> int:
    path: Path = arguments.report
    path = path / "report.json" if path.is_dir() else path
    if path.exists() and not path.is_file():
        raise UsageError(f"{path}: not a regular file")
    if path.exists() and path.stat().st_size > _LARGEST_REPORT:
        raise UsageError(f"{path}: a report may have at most {_LARGEST_REPORT // 2**20} MB")
    claims, terminal = json_form.read(path).claims, Terminal()
    certified = [claim for claim in claims if claim.proof is not None]
    failures = 0
    for claim in certified:
        flaw = _flaw(claim)
        failures += flaw is not None
        word = "stands" if flaw is None else "FAILS"
        terminal.line(f"{word:<6}  {claim.id}: {abridged(claim.read_as or '', 300)}")
        if flaw is not None:
            terminal.line(f"{'':<6}  {abridged(flaw, 300)}")
    terminal.line(
        f"{len(certified) - failures} of {counted(len(certified), 'certificate')} verified."
    )
    if others := [x for x in claims if x.verdict == "proved" and x.proof is None]:
        terminal.line(
            f"Not verified, since they were proved with no certificate: "
            f"{abridged(', '.join(x.id for x in others), 300)}. Run those again to check them."
        )
    return int(failures > 0)


def _flaw(claim: ClaimResult) -> str | None:
    assert claim.proof is not None
    certificate, read_as = claim.proof.certificate, claim.read_as or ""
    if len(json.dumps(certificate)) > _LARGEST_CERTIFICATE or len(read_as) > _LONGEST_CLAIM:
        return "the claim or its certificate is too large"
    try:
        checker.check(checker.Problem.of(read_as), certificate)
    except checker.Refusal as refusal:
        return str(refusal)
    except Exception as error:  # whatever else goes wrong, it is no proof
        return f"the certificate is malformed: {one_line(error)}"
    return None
