"""`cosim solve` with a method for weak trilevel problems."""

from pathlib import Path

from typer import Exit

from .printing import print_json


def solve_trilevel_file(
    file: Path, method: str, solver: str | None, gap: float, time_limit_s: float, as_json: bool
) -> None:
    from cosim.mimlsf import read_trilevel, solve_trilevel

    result = solve_trilevel(read_trilevel(file), method, solver=solver or "scip", gap=gap, time_limit_s=time_limit_s)
    values = {"x": result.x, "y": result.y, "z": result.z}
    if as_json:
        answer = {"status": str(result.status), "objective": result.objective, "bound": result.bound, "method": method}
        print_json(answer | {name: value.tolist() if result.found else None for name, value in values.items()})
    else:
        print(f"{'status':<10}{result.status} ({method})")
        if result.found:
            for name, numbers in ({"objective": [result.objective], "bound": [result.bound]} | values).items():
                print(f"{name:<10}{' '.join(f'{round(number, 9):z.8g}' for number in numbers)}")
    if not result.found:
        raise Exit(1)
