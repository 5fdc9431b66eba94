"""`cosim solve` with a method for weak trilevel problems."""

from pathlib import Path

from typer import Exit

from cosim.errors import InputError

from .printing import print_json


def refuse_if_trilevel(file: Path) -> None:
    from cosim.mimlsf import REFORMULATIONS, read_trilevel

    if not file.is_file():  # a pipe cannot be read twice
        return
    try:
        read_trilevel(file)
    except InputError:
        return
    raise InputError(f"{file}: is a weak trilevel problem: use --method {' or '.join(REFORMULATIONS)}")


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
