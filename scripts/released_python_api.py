"""Lists what a release of the Python package offers: names, keywords, defaults and attributes.

The package's tests hold every later version to that list. With the release installed:

    python3 scripts/released_python_api.py > crates/ising-python/tests/released/VERSION.json
"""

import importlib
import inspect
import json
import pkgutil
import typing
from collections.abc import Callable, Iterator
from typing import Any

PACKAGE = "kinetic_ising"
Entry = dict[str, Any]

# Python adds these to a class by itself, and differently in each of its versions.
IMPLICIT = {"__annotate_func__", "__replace__"}


def function_entry(function: Callable[..., Any]) -> Entry:
    """The parameters that may be given by position, in order, those that may be named, and the defaults."""
    given = inspect.signature(function).parameters.values()
    named = (inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY)
    return {
        "positional": [each.name for each in given if each.kind < each.VAR_POSITIONAL],
        "keywords": [each.name for each in given if each.kind in named],
        "defaults": {each.name: repr(each.default) for each in given if each.default is not each.empty},
    }


def is_ours(thing: object) -> bool:
    return str(getattr(thing, "__module__", "")).startswith(PACKAGE)


def is_public(name: str) -> bool:
    return not name.startswith("_") or (name.endswith("__") and name not in IMPLICIT)


def class_entries(path: str, cls: type) -> Iterator[tuple[str, Entry]]:
    """The class, with its declared attributes, and each method and property that it has from the package."""
    attributes = [name for name in typing.get_type_hints(cls) if is_public(name)]
    bases = [base.__name__ for base in cls.__mro__[1:-1] if is_public(base.__name__)]
    yield path, {"attributes": attributes, "bases": bases}
    for base in filter(is_ours, reversed(cls.__mro__)):
        for name in filter(is_public, vars(base)):
            member = inspect.getattr_static(cls, name)
            if isinstance(member, property):
                yield f"{path}.{name}", {"access": ["read", "write"] if member.fset else ["read"]}
            elif inspect.isfunction(member) or isinstance(member, (classmethod, staticmethod)):
                yield f"{path}.{name}", function_entry(getattr(cls, name))


def entries() -> dict[str, Entry]:
    """Every public item of the installed package, by its path."""
    package = importlib.import_module(PACKAGE)
    items = {f"{PACKAGE}.{name}": getattr(package, name) for name in package.__all__}
    for found in pkgutil.iter_modules(package.__path__):
        if is_public(found.name):
            module = importlib.import_module(f"{PACKAGE}.{found.name}")
            for name, item in vars(module).items():
                is_own = getattr(item, "__module__", None) == module.__name__
                if is_own and is_public(name) and name not in package.__all__:
                    items[f"{module.__name__}.{name}"] = item
    listed: dict[str, Entry] = {}
    for path, item in items.items():
        if inspect.isclass(item):
            listed.update(class_entries(path, item))
        else:
            listed[path] = function_entry(item) if callable(item) else {}
    return listed


if __name__ == "__main__":
    lines = [f"{json.dumps(path)}: {json.dumps(entry)}" for path, entry in sorted(entries().items())]
    print("{\n" + ",\n".join(lines) + "\n}")
