"""Merges the user's policy file and its presets into one `Policy`."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable, Mapping
from os.path import isdir, isfile
from pathlib import Path

from flowlint.policy.catalog import preset_files
from flowlint.policy.declassifiers import read_declassifier
from flowlint.policy.decoding import read_text
from flowlint.policy.document import SECTIONS, SETTINGS, Document, Node, listed, optional, words
from flowlint.policy.drafts import Draft
from flowlint.policy.errors import PolicyError, quoted, suggestion
from flowlint.policy.interfaces import declare_interfaces
from flowlint.policy.model import Policy
from flowlint.policy.models import read_models
from flowlint.policy.ports import gather_ports
from flowlint.policy.rules import rules_of

CODES = tuple(f"IFC{n}" for n in (101, 102, 103, 104, 201, 202, 203, 301, 302, 901))

_Fields = dict[str, Node]


def assemble(root: Path, path: Path | None, text: str, presets: Iterable[str]) -> Policy:
    """Build the policy of normalized `text`, with `presets` added to those that it asks for."""
    documents = [Document(text, str(path or ""))]
    own = _top_level(documents[0])
    files = [own]
    names: list[str] = []
    wanted: list[Node | str] = [*words(own, "presets"), *presets]
    for request in wanted:  # grows, since a preset may ask for others
        name = request if isinstance(request, str) else request.value
        if name not in names:
            names.append(name)
            for file in _files_of(request):
                documents.append(Document(read_text(file), str(file), preset=name))
                files.append(_top_level(documents[-1]))
                wanted += words(files[-1], "presets")

    drafts = _drafts(files)
    disabled = {_disabled(node, drafts) for file in files for node in words(file, "disable")}
    interfaces = declare_interfaces(drafts, disabled)
    ports = gather_ports((file["ports"] for file in files if "ports" in file), drafts, interfaces)
    call_models, name_models = read_models(_tables(files, "models"))
    return Policy(
        root=root,
        path=path,
        digest=_digest(documents),
        presets=tuple(names),
        roots=_roots(own["roots"], path) if "roots" in own else None,
        exclude=tuple(node.expect(str) for node in listed(own, "exclude")),
        ignore=tuple(dict.fromkeys(map(_code, words(own, "ignore")))),
        thorough=bool(optional(own, "thorough", bool)),
        interfaces=interfaces,
        ports=ports,
        rules=tuple(r for i in interfaces.values() for r in rules_of(i, drafts[i.name])),
        declassifiers=tuple(read_declassifier(t, ports) for t in _tables(files, "declassify")),
        call_models=call_models,
        name_models=name_models,
    )


def _top_level(document: Document) -> _Fields:
    """The policy's own keys, which may stand under `[tool.flowlint]` in a file of any name."""
    table = document.parse()
    entries = table.entries()
    tools = entries["tool"].entries() if "tool" in entries else {}
    if "flowlint" in tools:
        for key, node in entries.items():
            if key in SETTINGS + SECTIONS:
                raise node.error(
                    f"`{key}` stands outside [tool.flowlint], where it would be ignored; "
                    f"make it `tool.flowlint.{key}`"
                )
        table = tools["flowlint"]
    elif Path(document.path).name == "pyproject.toml":
        raise PolicyError(document.path, 0, "the file has no [tool.flowlint] table")
    return table.fields(SETTINGS + SECTIONS, "in the policy")


def _files_of(preset: Node | str) -> list[Path]:
    if isinstance(preset, str):
        return preset_files(preset)
    return preset.parse(lambda name, _: preset_files(name))


def _tables(files: list[_Fields], key: str) -> list[Node]:
    return [table for file in files for table in listed(file, key)]


def _drafts(files: list[_Fields]) -> dict[str, Draft]:
    drafts: dict[str, Draft] = {}
    for file in files:
        for name, table in file["interfaces"].entries().items() if "interfaces" in file else ():
            if name in drafts:
                raise drafts[name].table.error(
                    f"the preset `{table.document.preset}` already has an interface "
                    f"{quoted(name)}; give this one another name (`disable` turns the preset's off)"
                )
            drafts[name] = Draft(name, table)
    return drafts


def _disabled(node: Node, drafts: Mapping[str, Draft]) -> str:
    written: str = node.value
    for name in (written, written.replace("_", "-")):
        if name in drafts:
            return name
    raise node.error(f"unknown interface {quoted(written)}{suggestion(written, drafts)}")


def _roots(roots: Node, policy_file: Path | None) -> tuple[str, ...]:
    """Under a wrong root, modules get wrong names and their selectors quietly match nothing."""
    for node in roots.some_items():
        root = node.expect(str)
        if policy_file and isfile(policy_file) and not isdir(policy_file.parent / root):
            folders = sorted(path.name for path in policy_file.parent.glob("[!.]*") if isdir(path))
            raise node.error(f"the root {quoted(root)} is not a folder{suggestion(root, folders)}")
    return tuple(dict.fromkeys(node.value for node in roots.items()))


def _code(node: Node) -> str:
    code: str = node.value.upper()
    if not (code.startswith("IFC") and any(known.startswith(code) for known in CODES)):
        raise node.error(f"unknown code {quoted(node.value)}{suggestion(code, CODES)}")
    return code


def _digest(documents: list[Document]) -> str:
    digest = hashlib.sha256()
    for document in documents:
        for part in (document.path, document.text):
            digest.update(part.encode("utf-8", "surrogatepass") + b"\0")
    return digest.hexdigest()
