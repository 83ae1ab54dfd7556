"""`nullsector validate`: the papers' numbers beside ours."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> None:
    from nullsector_app.cli.terminal.output import finished, print_json
    from nullsector_app.validation import report, validate

    findings = finished(validate)
    if arguments.json:
        print_json(report.as_json(findings))
    else:
        print(report.as_markdown(findings))
    if drifts := report.drifts(findings):
        raise SystemExit("\n  ".join(["nullsector: These values have drifted:", *drifts]))
