"""Writes a Rust program that uses every public item of a release, with its released signature.

cargo-semver-checks cannot follow an item that has moved to another crate and is re-exported. The
compiler can, so the workspace compiles this program in its place. In a checkout of the release:

    RUSTC_BOOTSTRAP=1 RUSTDOCFLAGS="-Z unstable-options --output-format json" \\
        cargo doc --workspace --no-deps --lib
    python3 scripts/released_api.py target/doc/ising_*.json > crates/ising-cli/tests/released/VERSION.rs
"""

import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Node = dict[str, Any]

# The traits whose loss would break a caller. The others are the compiler's own, or blanket ones.
KEPT_TRAITS = {
    "AddAssign", "Clone", "Copy", "Debug", "Default", "Display", "Eq", "Error", "From", "FromStr",
    "Hash", "Index", "Ord", "PartialEq", "PartialOrd", "Row", "Send", "Serialize", "Sync",
}  # fmt: skip


def variant(node: Node) -> tuple[str, Any]:
    """The tag and the content of one of rustdoc's enums."""
    return next(iter(node.items()))


def with_lifetime(text: str, lifetime: str) -> str:
    """Writes out the lifetimes that the text of a type leaves out."""
    return re.sub(r"&(?!')", f"&{lifetime} ", text).replace("'_", lifetime)


def hides_fields(kind: Node | str) -> bool:
    """Whether a struct or a variant has private fields."""
    body = [] if isinstance(kind, str) else variant(kind)[1]
    return bool(body["has_stripped_fields"] if isinstance(body, dict) else None in body)


class Crate:
    """One crate's rustdoc JSON, and the Rust text of what it describes."""

    def __init__(self, file: Path, public: dict[tuple[str, ...], str]) -> None:
        self.doc: Node = json.loads(file.read_text())
        self.public = public
        self.own_type = "Self"
        root = self.item(self.doc["root"])
        self.items = list(self.walk(root, root["name"]))
        for path, item in self.items:
            public.setdefault(tuple(self.doc["paths"][str(item["id"])]["path"]), path)

    def item(self, number: int) -> Node:
        found: Node = self.doc["index"][str(number)]
        return found

    def walk(self, module: Node, path: str) -> Iterator[tuple[str, Node]]:
        for item in map(self.item, module["inner"]["module"]["items"]):
            name = item["name"]
            if use := item["inner"].get("use"):
                name = use["name"]
                foreign = {"id": use["id"], "inner": {"foreign": None}}
                item = self.doc["index"].get(str(use["id"]), foreign)
            if "module" in item["inner"]:
                yield from self.walk(item, f"{path}::{name}")
            else:
                yield f"{path}::{name}", item

    def path(self, node: Node) -> str:
        parts = tuple(self.doc["paths"][str(node["id"])]["path"])
        if parts in self.public:
            name = self.public[parts]
        elif parts[0] in ("std", "core", "alloc"):
            name = "::".join(("std", *parts[1 : 3 if "atomic" in parts else 2], parts[-1]))
        elif parts[0].startswith("serde"):
            name = f"serde::{parts[1]}::{parts[-1]}"
        else:
            name = f"{parts[0]}::{parts[-1]}"
        return name + self.arguments(node["args"])

    def arguments(self, node: Node | None) -> str:
        tag, body = variant(node or {"none": None})
        if tag == "parenthesized":
            output = f" -> {self.type(body['output'])}" if body["output"] else ""
            return f"({', '.join(map(self.type, body['inputs']))}){output}"
        if tag == "none":
            return ""
        given = [self.type(a["type"]) if "type" in a else a["lifetime"] for a in body["args"]]
        given += [f"{c['name']} = {self.type(c['binding']['equality']['type'])}" for c in body["constraints"]]
        return f"<{', '.join(given)}>" if given else ""

    def bounds(self, bounds: list[Node]) -> str:
        def one(bound: Node) -> str:
            tag, body = variant(bound)
            if tag == "outlives":
                return str(body)
            return ("?" if body["modifier"] == "maybe" else "") + self.path(body["trait"])

        return " + ".join(one(bound) for bound in bounds if "use" not in bound)

    def type(self, node: Node) -> str:
        tag, body = variant(node)
        match tag:
            case "resolved_path":
                return self.path(body)
            case "generic" | "primitive":
                return self.own_type if body == "Self" else str(body)
            case "borrowed_ref":
                lifetime, mutable = body["lifetime"] or "", "mut " * body["is_mutable"]
                return f"&{lifetime}{' ' * bool(lifetime)}{mutable}{self.type(body['type'])}"
            case "tuple":
                return f"({', '.join(map(self.type, body))})"
            case "slice":
                return f"[{self.type(body)}]"
            case "array":
                return f"[{self.type(body['type'])}; {body['len']}]"
            case "impl_trait":
                return f"impl {self.bounds(body)}"
            case "dyn_trait":
                bounds = [self.path(each["trait"]) for each in body["traits"]]
                return "dyn " + " + ".join(filter(None, [*bounds, body["lifetime"]]))
            case "qualified_path":
                return f"{self.type(body['self_type'])}::{body['name']}"
        raise ValueError(f"no Rust text is known for a {tag}")

    def parameters(self, *generics: Node) -> str:
        lifetimes, types = [], []
        for parameter in (p for each in generics for p in each["params"]):
            tag, body = variant(parameter["kind"])
            if tag == "lifetime":
                lifetimes.append(parameter["name"])
            elif not body["is_synthetic"]:
                types.append(f"{parameter['name']}: {self.bounds(body['bounds'])}".rstrip(": "))
        return f"<{', '.join(lifetimes + types)}>" if lifetimes or types else ""

    def signature(self, function: Node, *outer: Node) -> str:
        inputs, output = function["sig"]["inputs"], function["sig"]["output"]
        types = [self.type(each) for _, each in inputs]
        result = f" -> {self.type(output)}" if output else ""
        if inputs and inputs[0][0] == "self" and types[0].startswith("&"):
            # Only a method may leave out that its result borrows from its first argument.
            outer = ({"params": [{"name": "'own", "kind": {"lifetime": None}}]}, *outer)
            types[0], result = with_lifetime(types[0], "'own"), with_lifetime(result, "'own")
        listed = ", ".join(f"a{i}: {each}" for i, each in enumerate(types))
        return f"{self.parameters(*outer, function['generics'])}({listed}){result}"

    def call(self, path: str, function: Node, *outer: Node) -> str:
        parameters = [p for p in function["generics"]["params"] if "type" in p["kind"]]
        named = [p["name"] for p in parameters if not p["kind"]["type"]["is_synthetic"]]
        chosen = f"::<{', '.join(named)}>" if named else ""
        passed = ", ".join(f"a{i}" for i in range(len(function["sig"]["inputs"])))
        constness = "const " * function["header"]["is_const"]
        return f"{constness}fn f{self.signature(function, *outer)} {{ {path}{chosen}({passed}) }}"

    def fields(self, kind: Node | str) -> list[tuple[str, str]]:
        body = [] if isinstance(kind, str) else variant(kind)[1]
        fields = map(self.item, filter(None, body["fields"] if isinstance(body, dict) else body))
        return [(field["name"], self.type(field["inner"]["struct_field"])) for field in fields]

    def members(self, item: Node) -> Iterator[str]:
        """Uses of a type's methods, constants and traits."""
        for block in (self.item(number)["inner"]["impl"] for number in variant(item["inner"])[1]["impls"]):
            if block["blanket_impl"] or block["is_negative"]:
                continue
            self.own_type = self.type(block["for"])
            if block["trait"] is None:
                for member in map(self.item, block["items"]):
                    path = f"<{self.own_type}>::{member['name']}"
                    if "function" in member["inner"]:
                        yield self.call(path, member["inner"]["function"], block["generics"])
                    else:
                        yield f"const C: {self.type(member['inner']['assoc_const']['type'])} = {path};"
            elif block["trait"]["path"].split("::")[-1] in KEPT_TRAITS and not block["generics"]["params"]:
                yield with_lifetime(f"fn f() where {self.own_type}: {self.path(block['trait'])} {{}}", "'static")
        self.own_type = "Self"

    def shape(self, path: str, item: Node) -> Iterator[str]:
        """Uses of a type's fields or variants: of all at once, unless more may be added."""
        tag, body = variant(item["inner"])
        is_open = "non_exhaustive" in item["attrs"]
        parameters = self.parameters(body["generics"])
        names = ", ".join(p["name"] for p in body["generics"]["params"])
        head = f"fn f{parameters}(x: {path}{f'<{names}>' * bool(names)})"
        cases = [(path, item)] if tag == "struct" else [(f"{path}::{v['name']}", v) for v in map(self.item, body["variants"])]
        arms = []
        for name, case in cases:
            kind = variant(case["inner"])[1]["kind"]
            hides = "non_exhaustive" in case["attrs"] or hides_fields(kind)
            fields = self.fields(kind)
            bound = "".join(f"{field}: a{i}, " for i, (field, _) in enumerate(fields))
            checks = "".join(f"let _: {each} = a{i}; " for i, (_, each) in enumerate(fields))
            arms.append(f"{name} {{ {bound}{'..' * hides} }} => {{ {checks}}}")
        yield f"{head} {{ match x {{ {' '.join(arms)}{' _ => {}' * (is_open and tag == 'enum')} }} }}"

    def provided(self, path: str, trait: Node) -> Iterator[str]:
        """Calls of a trait's methods."""
        for member in map(self.item, trait["items"]):
            self.own_type = "T"
            if "function" in member["inner"]:
                bound = {"params": [{"name": f"T: {path}", "kind": {"type": {"is_synthetic": False, "bounds": []}}}]}
                yield self.call(f"T::{member['name']}", member["inner"]["function"], bound)
        self.own_type = "Self"

    def uses(self) -> Iterator[str]:
        for path, item in self.items:
            tag, body = variant(item["inner"])
            yield f"use {path} as _;"
            if tag == "function":
                yield self.call(path, body)
            elif tag == "constant":
                yield f"const C: {self.type(body['type'])} = {path};"
            elif tag == "trait" and not body["generics"]["params"]:
                yield from self.provided(path, body)
            elif tag in ("struct", "enum"):
                yield from self.shape(path, item)
                yield from self.members(item)


def main() -> None:
    public: dict[tuple[str, ...], str] = {}
    crates = [Crate(Path(name), public) for name in sorted(sys.argv[1:])]
    print("// Written by scripts/released_api.py from a release. It must compile unchanged for ever.")
    for crate in crates:
        for use in crate.uses():
            print(f"const _: () = {{ {use} }};")


if __name__ == "__main__":
    main()
