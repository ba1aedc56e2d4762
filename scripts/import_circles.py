"""Lists the modules that import each other in a circle, and exits with 1 if there are any.

Siblings are compared, and a folder counts as one module with all that is in it. So a parent and its own children may
use each other, but two folders may not, even through different files. A name that a parent re-exports counts as an
import of the module that defines it. Unit tests are left out.
"""

import ast
import graphlib
import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

Name = tuple[str, ...]
"""A path from the root of a crate or package, such as ("stars", "selection", "Selection")."""

COMMENT_OR_LITERAL = re.compile(r"""//[^\n]*|/\*.*?\*/|\bb?r(#*)".*?"\1|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'""", re.S)
UNIT_TESTS = re.compile(r"^#\[cfg\(test\)\]\s*mod \w+ \{.*?^\}", re.S | re.M)
USE = re.compile(r"\buse\s+([^;<]+);")
RELATIVE_PATH = re.compile(r"\b(?:crate|super)(?:::\w+)+")


@dataclass
class Module:
    file: Path
    uses: list[Name] = field(default_factory=list)
    bindings: dict[str, Name] = field(default_factory=dict)
    """What each imported name stands for."""


def flattened(tree: str) -> Iterator[str]:
    """The paths of a `use` tree: `a::{b, c}` gives `a::b` and `a::c`."""
    while group := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        paths = [group[1] + item.strip() for item in group[2].split(",") if item.strip()]
        tree = tree.replace(group[0], ",".join(paths), 1)
    return (path.strip().removesuffix("::self") for path in tree.split(","))


def absolute(path: str, module: Name) -> Name:
    name = list(module)
    for part in path.split("::"):
        if part == "crate":
            name = []
        elif part == "super":
            name = name[:-1]
        elif part != "self":
            name.append(part)
    return tuple(name)


def rust_modules(source: Path) -> dict[Name, Module]:
    modules = {}
    for file in sorted(source.rglob("*.rs")):
        parts = file.relative_to(source).with_suffix("").parts
        name = parts[:-1] if parts[-1] in ("mod", "lib") else parts
        code = UNIT_TESTS.sub("", COMMENT_OR_LITERAL.sub("", file.read_text(encoding="utf-8")))
        module = modules[name] = Module(file)
        for tree in USE.findall(code):
            for item in flattened(tree):
                path, _, alias = item.partition(" as ")
                target = absolute(path, name)
                module.uses.append(target)
                module.bindings[alias or path.split("::")[-1]] = target
        module.uses += [absolute(path, name) for path in RELATIVE_PATH.findall(USE.sub("", code))]
    return modules


def python_modules(package: Path) -> dict[Name, Module]:
    modules = {}
    for file in sorted(package.rglob("*.py")):
        parts = file.relative_to(package).with_suffix("").parts
        module = modules[parts[:-1] if parts[-1] == "__init__" else parts] = Module(file)
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if not isinstance(node, ast.Import | ast.ImportFrom):
                continue
            origin: Name = ()
            if isinstance(node, ast.ImportFrom):
                base = (package.name, *parts)[: -node.level] if node.level else ()
                origin = (*base, *(node.module.split(".") if node.module else ()))
            for alias in node.names:
                root, *target = (*origin, *alias.name.split("."))
                if root == package.name:
                    module.uses.append(tuple(target))
                    module.bindings[alias.asname or alias.name] = tuple(target)
    return modules


def home(name: Name, modules: dict[Name, Module]) -> Name:
    """The module that defines `name`."""
    depth = max(depth for depth in range(len(name) + 1) if depth == 0 or name[:depth] in modules)
    module, rest = name[:depth], name[depth:]
    target = modules[module].bindings.get(rest[0]) if rest and module in modules else None
    if target is None or target[: depth + 1] == name[: depth + 1]:
        return module
    return home(target + rest[1:], modules)


def circles(modules: dict[Name, Module]) -> Iterator[list[str]]:
    """Each circle as its steps, with a file that takes the step."""
    imports: dict[Name, dict[Name, str]] = defaultdict(dict)
    for name, module in modules.items():
        for used in module.uses:
            target = home(used, modules)
            fork = next((at for at, pair in enumerate(zip(name, target, strict=False)) if pair[0] != pair[1]), None)
            if fork is not None:
                imports[name[: fork + 1]].setdefault(target[: fork + 1], f"{module.file} uses {'::'.join(used)}")
    while True:
        try:
            graphlib.TopologicalSorter(imports).prepare()
            return
        except graphlib.CycleError as error:
            steps = list(pairwise(reversed(error.args[1])))
            yield [imports[user][used] for user, used in steps]
            user, used = steps[-1]
            del imports[user][used]


def circles_under(root: Path) -> list[list[str]]:
    trees = [*map(rust_modules, sorted(root.glob("crates/*/src"))), *map(python_modules, root.glob("python/*/"))]
    return [circle for modules in trees for circle in circles(modules)]


if __name__ == "__main__":
    found = circles_under(Path(sys.argv[1] if sys.argv[1:] else "."))
    for circle in found:
        print("These import each other in a circle:", *circle, sep="\n  ")
    sys.exit(bool(found))
