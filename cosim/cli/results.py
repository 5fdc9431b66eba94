"""`cosim verify` and `cosim report`."""

import json

from typer import Exit

import cosim

from .options import Json, Results

_FINDINGS_SHOWN = 30


def verify(folder: Results, as_json: Json = False) -> None:
    """Check stored results with code that is independent of the market models."""
    verdict = cosim.verify(folder)
    if as_json:
        findings = json.loads(verdict.findings.to_json(orient="records", date_format="iso"))
        print(
            json.dumps(
                {"passed": verdict.passed, "checks": verdict.checks, "notes": verdict.notes, "findings": findings}
            )
        )
    else:
        from .tables import print_table

        for note in verdict.notes:
            print(f"note: {note}")
        if len(verdict.findings):
            print_table(verdict.findings.head(_FINDINGS_SHOWN).astype("string").fillna(""))
        compared = f"{sum(verdict.checks.values()):,} values in {len(verdict.checks)} checks"
        print(f"Passed: {compared}." if verdict.passed else f"FAILED: {compared}; findings: {len(verdict.findings):,}.")
    if not verdict.passed:
        raise Exit(1)


def report(folder: Results, as_json: Json = False) -> None:
    """Write DIR/report.html again."""
    path = str(cosim.report(folder))
    print(json.dumps({"report": path}) if as_json else path)
