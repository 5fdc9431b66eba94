"""Programs written against a release keep working."""

import ast
import inspect
import re
import sys

import pytest
from typer.main import get_command

from cosim.cli import app
from tests.conftest import ROOT

from . import surface

PAGE = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
EXPORTED = dict(surface.exported())


@pytest.fixture(scope="module")
def facts(tmp_path_factory):
    return set(surface.facts(tmp_path_factory.mktemp("surface")))


def test_nothing_public_was_removed_or_changed(facts):
    assert sorted(set(surface.pinned()) - facts) == [], "users rely on these: bring them back"


def test_every_addition_is_deliberate(facts):
    added = sorted(facts - set(surface.pinned()))
    assert added == [], "to support these for good, add them to tests/api/public.txt: python -m tests.api.surface"


@pytest.mark.parametrize("path", EXPORTED)
def test_the_page_lists_each_name_and_its_members(path):
    name, thing = path.rpartition(".")[2], EXPORTED[path]
    rows = [line for line in PAGE.splitlines() if re.search(rf"`{name}[`(]", line)]
    assert rows
    if inspect.isclass(thing):
        wanted = [member for member in surface.members(thing) if member[0] != "_"]
        assert any(all(re.search(rf"`{member}[`(]", row, re.IGNORECASE) for member in wanted) for row in rows), wanted


@pytest.mark.parametrize("path", [path for path, thing in EXPORTED.items() if inspect.isfunction(thing)])
def test_the_page_has_each_functions_arguments(path):
    parameters = inspect.signature(EXPORTED[path]).parameters.values()
    named = [each.name for each in parameters if each.kind is each.KEYWORD_ONLY]
    placed = [each.name for each in parameters if each.name not in named]
    assert f"`{path.rpartition('.')[2]}({', '.join(placed + ['*'] * bool(named) + named)})`" in PAGE


def test_the_page_has_each_command_with_its_options():
    commands = dict(get_command(app).commands)
    commands |= {f"study {name}": study for name, study in commands.pop("study").commands.items()}
    shared = re.search(r"`RUN` stands for (.*?)\.", PAGE)[1]
    rows = re.findall(r"^\| `cosim ([a-z -]*[a-z])[^`]*` \|(.*)", PAGE.replace("`RUN`", shared), re.MULTILINE)
    assert {name: {"--json", *re.findall(r"--[a-z-]+", options)} for name, options in rows} == {
        name: {flag for option in command.params for flag in option.opts if flag.startswith("--")}
        for name, command in commands.items()
    }


def test_public_signatures_name_no_internal_class():
    classes = [thing for thing in EXPORTED.values() if inspect.isclass(thing)]
    functions = [thing for thing in EXPORTED.values() if inspect.isfunction(thing)]
    annotations = []
    for kind in classes:
        for name in surface.members(kind):
            member = getattr(kind, name, None)
            member = member.fget if isinstance(member, property) else member
            if inspect.isfunction(member):
                functions.append(member)
            else:
                annotations.append((kind.__module__, inspect.get_annotations(kind).get(name)))
    annotations += [(each.__module__, inspect.get_annotations(each)) for each in functions]
    named = [
        getattr(sys.modules[module], word, None)
        for module, text in annotations
        for word in re.findall(r"\w+", str(text))
    ]
    ours = {kind for kind in named if inspect.isclass(kind) and kind.__module__.startswith("cosim.")}
    assert EXPORTED["cosim.Run"] in ours
    assert ours - set(classes) == set()


def test_the_examples_in_the_docs_use_only_public_names():
    used = set()
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for code in re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
            for node in ast.walk(ast.parse(code)):
                if isinstance(node, ast.ImportFrom):
                    used |= {f"{node.module}.{alias.name}" for alias in node.names}
                elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                    used.add(f"{node.value.id.replace('figures', 'cosim.figures')}.{node.attr}")
    ours = {name for name in used if name.startswith("cosim.")}
    assert "cosim.compare" in ours
    assert ours - {*EXPORTED, *surface.MODULES} == set()
