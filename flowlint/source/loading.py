"""Turns a snapshot of a project into lowered modules, redoing only content that is new.

snapshot = Snapshot(discover(policy), overlays)   # snapshot.digest costs no more than this
sources = Loader(Cache(policy.root)).load(snapshot)
"""

from __future__ import annotations

import marshal
import os
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import closing, suppress
from typing import NamedTuple

from flowlint.source.cache import Cache
from flowlint.source.comments import Comments
from flowlint.source.errors import FileError, SourceError
from flowlint.source.module import SourceModule
from flowlint.source.outcomes import Content, Outcome, lower_batch
from flowlint.source.snapshot import Snapshot, digest_of

Progress = Callable[[int, int], None]

_BATCH_BYTES = 100_000
_BYTES_PER_WORKER = 300_000  # less than this is lowered sooner than a worker starts
_MOST_WORKERS = 8  # unless the user asks for more: each takes memory

# An edit rewrites only the small second blob, until that is a fair share of the first.
_ALL_BLOB = "modules"
_RECENT_BLOB = "modules-recent"
_RECENT_SHARE = 0.2


class Sources(NamedTuple):
    modules: tuple[SourceModule, ...]  # sorted by path
    comments: Mapping[str, Comments]  # by path, for every module
    errors: tuple[FileError, ...]  # sorted
    repeatable: bool  # False if an error may be the machine's fault: do not cache the findings


class Loader:
    """Keeps what it loaded last in memory. Use it from one thread at a time.

    `jobs` is the most processes to use; None is one for each processor. With `keep_last_good`, an
    overlay that cannot be parsed is still in `errors`, but the last version that could, or else
    the saved file, stands in for it in `modules`.
    """

    def __init__(
        self, cache: Cache | None = None, *, jobs: int | None = None, keep_last_good: bool = False
    ) -> None:
        self._cache = cache
        self.jobs = jobs or min(_processors(), _MOST_WORKERS)
        self._keep_last_good = keep_last_good
        self._outcomes: dict[str, Outcome] = {}  # by digest
        self._last_good: dict[str, tuple[str, Outcome]] = {}  # by path
        self._in_all_blob: set[str] | None = None  # None until the cache has been read

    def load(self, snapshot: Snapshot, progress: Progress | None = None) -> Sources:
        """`progress` gets the numbers of new files done and in all, in the calling thread."""
        if self._in_all_blob is None:
            self._outcomes = self._read_blob(_ALL_BLOB)
            self._in_all_blob = set(self._outcomes)
            self._outcomes |= self._read_blob(_RECENT_BLOB)
        new = {
            digest: snapshot.contents[path]
            for path, digest in snapshot.digests.items()
            if digest not in self._outcomes
        }
        self._lower(new, progress)
        sources = self._assemble(snapshot)
        self._outcomes = {
            digest: outcome
            for digest in snapshot.digests.values()
            if (outcome := self._outcomes[digest]).repeatable
        }
        unsaved = {snapshot.digests.get(path) for path in snapshot.overlaid}
        if new.keys() - unsaved:
            self._save({d: o for d, o in self._outcomes.items() if d not in unsaved})
        return sources

    def _lower(self, contents: Mapping[str, Content], progress: Progress | None) -> None:
        # The largest go first, so that no worker is left with a long one at the end.
        batches: list[list[str]] = []
        room = 0
        for digest in sorted(contents, key=lambda digest: -len(contents[digest])):
            if room <= 0:
                batches.append([])
                room = _BATCH_BYTES
            batches[-1].append(digest)
            room -= len(contents[digest])
        workers = min(self.jobs, sum(map(len, contents.values())) // _BYTES_PER_WORKER)
        work = [[contents[digest] for digest in batch] for batch in batches]
        done = 0
        with closing(_lower_batches(work, min(workers, len(batches)))) as results:
            for index, outcomes in results:
                self._outcomes.update(zip(batches[index], outcomes, strict=True))
                done += len(outcomes)
                if progress:
                    progress(done, len(contents))

    def _assemble(self, snapshot: Snapshot) -> Sources:
        modules = []
        comments = {}
        errors = list(snapshot.errors)
        repeatable = True
        good = {}
        for path, names, is_package in snapshot.files:
            digest = snapshot.digests[path]
            outcome = self._outcomes[digest]
            if outcome.error:
                errors.append(FileError(path, *outcome.error))
                repeatable &= outcome.repeatable
                if self._keep_last_good and path in snapshot.overlaid:
                    with suppress(SourceError):
                        digest, outcome = self._last_good.get(path) or _saved(snapshot, path)
            if outcome.lowered is not None:
                good[path] = digest, outcome
                modules.append(SourceModule(path, names, is_package, digest, outcome.lowered))
                comments[path] = outcome.unpack_comments()
        self._last_good = good
        return Sources(tuple(modules), comments, tuple(sorted(errors)), repeatable)

    def _read_blob(self, name: str) -> dict[str, Outcome]:
        blob = self._cache.read(name) if self._cache else None
        return _unpack(memoryview(blob)) if blob else {}

    def _save(self, outcomes: dict[str, Outcome]) -> None:
        if self._cache is None:
            return
        settled = self._in_all_blob or set()
        recent = {digest: outcomes[digest] for digest in outcomes if digest not in settled}
        if len(settled.symmetric_difference(outcomes)) > _RECENT_SHARE * len(outcomes):
            self._cache.write(_ALL_BLOB, *_pack(outcomes))
            self._in_all_blob = set(outcomes)
            recent = {}
        self._cache.write(_RECENT_BLOB, *_pack(recent))


def _pack(outcomes: Mapping[str, Outcome]) -> list[bytes | memoryview]:
    """An index, and then the lowered modules as they are, so that neither way needs a copy."""
    index = [(digest, len(each.lowered or b""), *each[1:]) for digest, each in outcomes.items()]
    return [marshal.dumps(index), *(each.lowered or b"" for each in outcomes.values())]


def _unpack(blob: memoryview) -> dict[str, Outcome]:
    index = marshal.loads(blob)
    start = len(blob) - sum(entry[1] for entry in index)
    return {
        digest: Outcome(blob[start : (start := start + size)] if size else None, *rest)
        for digest, size, *rest in index
    }


def _saved(snapshot: Snapshot, path: str) -> tuple[str, Outcome]:
    content = snapshot.on_disk(path)
    return digest_of(content), lower_batch([content])[0]


def _lower_batches(
    batches: Sequence[Sequence[Content]], workers: int
) -> Generator[tuple[int, list[Outcome]], None, None]:
    if workers > 1:
        from flowlint.source.pool import lower_in_pool

        yield from lower_in_pool(batches, workers)
    else:
        yield from enumerate(map(lower_batch, batches))


def _processors() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
