"""Baselines: the findings that a project has accepted for now.

An entry excuses one finding with its fingerprint, so a second look-alike is still reported. Among
look-alikes, the lines around each one tell which is the old one. Entries hold no line numbers and
no source text.
"""

from __future__ import annotations

import json
import os
import shutil
import zlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from flowlint.report.model import Finding
from flowlint.report.terminal import shown_path
from flowlint.report.text import LinesOf

_VERSION = 1


class BaselineError(Exception):
    """The file is missing, or is not a baseline that this release can read."""


class Entry(NamedTuple):
    path: str  # relative to the project root, or to the file's folder if that is higher
    code: str
    fingerprint: str
    above: str  # a checksum of the nearest line above that is not blank
    below: str
    message: str  # for people only


class Comparison(NamedTuple):
    new: list[Finding]
    known: list[Finding]
    stale: list[Entry]


def entry_for(finding: Finding, root: Path, lines_of: LinesOf) -> Entry:
    lines = lines_of(finding.path)

    def nearest(indices: range) -> str:
        texts = (lines[index].strip() for index in indices if index < len(lines))
        return f"{zlib.crc32(next(filter(None, texts), '').encode(errors='replace')):08x}"

    return Entry(
        path=shown_path(finding.path, root),
        code=finding.code,
        fingerprint=finding.fingerprint,
        above=nearest(range(finding.line - 2, -1, -1)),
        below=nearest(range(finding.end_line, len(lines))),
        message=finding.message,
    )


def compare(
    findings: Sequence[Finding], baseline: Iterable[Entry], root: Path, lines_of: LinesOf
) -> Comparison:
    unused: defaultdict[tuple[str, ...], list[Entry]] = defaultdict(list)
    for entry in baseline:
        unused[entry[:3]].append(entry)
    unmatched = {i: entry_for(finding, root, lines_of) for i, finding in enumerate(findings)}
    for same_neighbours in (2, 1, 0):
        for index, now in list(unmatched.items()):
            for old in unused[now[:3]]:
                if (old.above == now.above) + (old.below == now.below) >= same_neighbours:
                    unused[now[:3]].remove(old)
                    del unmatched[index]
                    break
    return Comparison(
        new=[findings[index] for index in unmatched],
        known=[finding for index, finding in enumerate(findings) if index not in unmatched],
        stale=sorted(entry for entries in unused.values() for entry in entries),
    )


def read_baseline(path: Path) -> list[Entry]:
    try:
        document = json.loads(path.read_bytes())
    except FileNotFoundError:
        raise BaselineError(f"{path}: no such baseline; --write-baseline makes one") from None
    except (ValueError, RecursionError) as error:
        raise BaselineError(f"{path}: not a flowlint baseline: it is not JSON ({error})") from None
    match document:
        case {"version": int(version), "baseline": _} if version > _VERSION:
            raise BaselineError(f"{path}: a version {version} baseline needs a newer flowlint")
        case {"version": 1, "baseline": list(rows)}:
            return [_entry(row, f"{path}: entry {number}") for number, row in enumerate(rows, 1)]
    raise BaselineError(f'{path}: not a flowlint baseline: it needs "version" and "baseline"')


def write_baseline(path: Path, entries: Iterable[Entry]) -> None:
    """One entry a line, so that diffs and merges stay small. Replaces nothing but a baseline."""
    if path.exists() and (not path.is_file() or path.stat().st_size):
        try:
            read_baseline(path)
        except (BaselineError, IsADirectoryError):
            raise BaselineError(
                f"{path} exists and is not a baseline that this flowlint can read, so it was left "
                "alone. Name another file, or delete it first."
            ) from None
    rows = ",".join(f"\n  {json.dumps(entry._asdict())}" for entry in sorted(entries))
    target = path.resolve()
    draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        draft.write_bytes(f'{{"version": {_VERSION}, "baseline": [{rows}\n]}}\n'.encode())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise BaselineError(f"{path}: cannot write the baseline: {error.strerror}") from None
    finally:
        if draft.exists():
            draft.unlink()


def _entry(row: object, where: str) -> Entry:
    values = [row.get(key) if isinstance(row, dict) else None for key in Entry._fields]
    for key, value in zip(Entry._fields, values, strict=True):
        if not isinstance(value, str):
            raise BaselineError(f'{where} needs a string for "{key}"')
    return Entry._make(values)
