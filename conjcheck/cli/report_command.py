"""`conjcheck report`."""

from argparse import Namespace

from conjcheck.cli.terminal import Terminal
from conjcheck.report import files, json_form


def execute(arguments: Namespace) -> int:
    report = json_form.read(arguments.report)
    source = arguments.report / "report.json" if arguments.report.is_dir() else arguments.report
    folder = files.prepare_folder(arguments.out or source.parent)
    # A report.json that is already there may be another run's, and is never replaced from here.
    existing = folder / "report.json"
    files.write(report, folder, latex=arguments.latex, keep=existing if existing.exists() else None)
    Terminal().line(f"Report: {folder / 'report.html'}")
    return 0
