"""List the policies that ship with flowlint, or print one as a policy file.

examples:
  flowlint presets             each preset, with its interfaces and ports
  flowlint presets injection   its TOML, to read or to copy from
"""

from __future__ import annotations

import argparse
import textwrap

from flowlint.policy.loading import DEFAULT_PRESETS, parse_policy, preset_names, preset_text

_WIDTH = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="the preset to print")


def run(args: argparse.Namespace) -> int:
    if args.name is None:
        print("\n\n".join(map(_summary, preset_names())))
    else:
        print(preset_text(args.name), end="")
    return 0


def _summary(name: str) -> str:
    policy = parse_policy("", "flowlint.toml", presets=[name])
    purpose = preset_text(name).partition("\n")[0].lstrip("# ")
    rows = [f"{name} (a default)" if name in DEFAULT_PRESETS else name, _indented(purpose)]
    for interface in policy.interfaces.values():
        sources = ", ".join(dict.fromkeys(rule.source for rule in interface.guarantee))
        targets = ", ".join(dict.fromkeys(rule.target for rule in interface.guarantee))
        cwe = f"CWE-{interface.cwe}" if interface.cwe else ""
        rows.append(f"    {interface.name:26}{cwe:10}{sources} -/-> {targets}")
    if not policy.interfaces:
        rows.append(f"    {', '.join(policy.ports)}")
    return "\n".join(rows)


def _indented(text: str) -> str:
    return textwrap.fill(text, _WIDTH, initial_indent="  ", subsequent_indent="  ")
