"""Write a short starting policy, with comments that fit the libraries that the project imports.

The policy is added to the end of pyproject.toml if there is one, and is a new flowlint.toml if
not. Nothing that is already there is changed.

examples:
  flowlint init                for the project in this folder
  flowlint init --standalone   leave pyproject.toml alone
"""

from __future__ import annotations

import argparse
import ast
import os
import re
from pathlib import Path

from flowlint.frontends.cli.common import CommandError, warn
from flowlint.policy.decoding import normalize, parse_toml, read_text
from flowlint.policy.errors import PolicyError
from flowlint.policy.loading import find_policy, parse_policy
from flowlint.report.terminal import printable, shown_path
from flowlint.source.decoding import decode
from flowlint.source.discovery import discover
from flowlint.source.errors import SourceError
from flowlint.source.limits import MAX_FILE_BYTES
from flowlint.source.parsing import parse

_FRAMEWORKS = {
    "flask": "Flask",
    "django": "Django",
    "rest_framework": "Django REST framework",
    "fastapi": "FastAPI",
    "starlette": "Starlette",
    "aiohttp": "aiohttp",
    "tornado": "Tornado",
}
_THIRD_PARTIES = {
    "openai": "OpenAI",
    "anthropic": "Anthropic",
    "litellm": "LiteLLM",
    "ollama": "Ollama",
    "langchain_core": "LangChain",
    "posthog": "PostHog",
    "mixpanel": "Mixpanel",
    "segment": "Segment",
    "amplitude": "Amplitude",
    "sentry_sdk": "Sentry",
}

_POLICY = """\
# secrets: passwords, tokens and keys must stay out of logs, the console and exception text.
# injection: what a web request carries must not reach SQL, a shell, a file path, HTML and the like.
#   {frameworks}
# Add "privacy" to keep personal data out of logs, analytics and the prompts of language models.
{third_parties}presets = ["secrets", "injection"]

# Turn off an interface (`flowlint presets` lists them), or leave files out.
# disable = ["{disable}"]
# exclude = [{exclude}]

# Add places to a preset's port, or name a port of your own.
# [{table}ports]
# secret = ["myapp.vault.read_key()"]
# card = ["myapp.models.Card.number"]

# Say which port must never influence which.
# [{table}interfaces.payments]
# guarantee = ["card -/-> log"]
# implicit = false  # branching on a card number is not a leak

# Name a function whose result is safe.
# [[{table}declassify]]
# through = "myapp.cards.last_four"
# from = ["card"]
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", default=".", metavar="FOLDER", help="the project root (default: here)"
    )
    parser.add_argument(
        "--standalone",
        action="store_true",
        help="write flowlint.toml even where there is a pyproject.toml",
    )


def run(args: argparse.Namespace) -> int:
    root = Path(os.path.realpath(args.folder))
    if not root.is_dir():
        raise CommandError(f"{args.folder}: not a folder")
    existing = find_policy(root)
    if existing and existing.parent == root:
        raise CommandError(f"{shown_path(existing)} already holds a policy, so nothing was written")

    imported = _imported_libraries(root)
    path = root / "pyproject.toml"
    if args.standalone or not _append(path, _policy_text(imported, table="tool.flowlint")):
        path = root / "flowlint.toml"
        _write(path, "xb", _policy_text(imported).encode())

    if existing:
        warn(f"in this folder, the new policy takes the place of {shown_path(existing)}")
    print(f"Wrote a policy to {printable(shown_path(path))}. {_frameworks_found(imported)}")
    print("Next, run `flowlint check`.")
    return 0


def _imported_libraries(root: Path) -> set[str]:
    unseen = {*_FRAMEWORKS, *_THIRD_PARTIES}
    seen: set[str] = set()
    for file in discover(parse_policy("", root / "flowlint.toml")).files:
        try:
            with open(root / file.path, "rb") as source:
                text = decode(source.read(MAX_FILE_BYTES + 1))
            # Parsing is slow, and is needed only to tell an import from a mention of one.
            statements = " ".join(re.findall(r"\b(?:from|import) +([\w., ]+)", text))
            if not unseen.isdisjoint(re.findall(r"\w+", statements)):
                seen |= unseen & _imports(parse(text))
                unseen -= seen
        except (OSError, SourceError):
            continue  # `flowlint check` reports such a file
    return seen


def _imports(module: ast.Module) -> set[str]:
    names = []
    for node in ast.walk(module):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.append(node.module)
    return {name.partition(".")[0] for name in names}


def _titles(libraries: dict[str, str], imported: set[str]) -> str:
    return ", ".join(title for name, title in libraries.items() if name in imported)


def _frameworks_found(imported: set[str]) -> str:
    return f"This project imports {_titles(_FRAMEWORKS, imported) or 'no web framework'}."


def _policy_text(imported: set[str], table: str = "") -> str:
    third_parties = _titles(_THIRD_PARTIES, imported)
    return (f"[{table}]\n" if table else "") + _POLICY.format(
        frameworks=_frameworks_found(imported),
        third_parties=f"#   This project sends data to {third_parties}.\n" if third_parties else "",
        disable="secret-in-console" if imported.isdisjoint(_FRAMEWORKS) else "trust-boundary",
        exclude='"tests/", "migrations/"' if "django" in imported else '"tests/"',
        table=f"{table}." if table else "",
    )


def _append(pyproject: Path, policy: str) -> bool:
    """Adds the policy to the file, unless there is none, or its form leaves no room for a table."""
    if not pyproject.is_file():
        return False
    parse_toml(read_text(pyproject), shown_path(pyproject))  # a broken file is the user's to mend
    before = pyproject.read_bytes()
    separator = "" if not before else "\n" if before.endswith(b"\n") else "\n\n"
    addition = (separator + policy).replace("\n", "\r\n" if b"\r\n" in before else "\n").encode()
    try:
        parse_policy(normalize((before + addition).decode()), pyproject)
    except (UnicodeDecodeError, PolicyError):  # in UTF-16, or with `tool = {…}`
        return False
    _write(pyproject, "ab", addition)
    return True


def _write(path: Path, mode: str, content: bytes) -> None:
    """Writes all of `content` or, on a full disk, none of it."""
    with open(path, mode, buffering=0) as file:
        size = file.seek(0, os.SEEK_END)
        try:
            while content:
                content = content[file.write(content) :]
        except OSError as error:
            file.truncate(size)
            failure = error
        else:
            return
    if mode == "xb":
        path.unlink()
    raise CommandError(f"cannot write {shown_path(path)}: {failure.strerror}")
