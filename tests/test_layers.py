"""Each layer imports only from the layers under it, and only through their `__init__`."""

import ast

import pytest

from .conftest import ROOT

LAYERS = ["optim", "mimlsf", "markets", "exchange", "agents", "scenarios", "simulation", "analysis", "cli"]
OPEN_TO_ALL = {"cosim.errors", "cosim.version"}
SUBPACKAGES = {"cosim.mimlsf.daily"}
STRANGERS = {
    "markets": {"mesa", "simpy", "pathlib", "pandas"},
    "agents": {"pathlib", "pyarrow"},
    "analysis": {"highspy", "gurobipy"},
}


def imports(folder):
    folder = ROOT / folder if (ROOT / folder).is_dir() else ROOT / "cosim" / folder
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield path, node.module


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_knows_only_those_under_it(layer):
    under = {f"cosim.{name}" for name in LAYERS[: LAYERS.index(layer)]}
    allowed = OPEN_TO_ALL | under | {name for name in SUBPACKAGES if name.rpartition(".")[0] in under}
    allowed |= {"cosim"} if layer == "cli" else set()
    found = list(imports(layer))
    assert found
    for path, module in found:
        package = module.partition(".")[0]
        assert package != "cosim" or module in allowed, f"{path} imports {module}"
        assert package not in STRANGERS.get(layer, set()) | set(LAYERS), f"{path} imports {module}"


def test_the_checker_imports_no_solver_layer():
    modules = {module for _, module in imports("analysis/checker")}
    assert modules
    assert not modules & {"cosim.optim", "cosim.mimlsf", "cosim.mimlsf.daily"}
