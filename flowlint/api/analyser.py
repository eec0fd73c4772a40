"""Gets the analysis of a snapshot by the cheapest way that gives the same answer.

In order: the last result in memory, the result on disk, and the engine with its stored memo. The
first two import neither the parser nor the engine.
"""

from __future__ import annotations

import io
import pickle
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from flowlint.analysis.results import Analysis, Superseded
from flowlint.policy.model import Policy
from flowlint.source.cache import Cache
from flowlint.source.comments import Comments
from flowlint.source.errors import FileError
from flowlint.source.snapshot import Snapshot

if TYPE_CHECKING:
    from flowlint.analysis.engine import Engine
    from flowlint.source.loading import Loader, Sources

Progress = Callable[[str, int, int], None]


class Result(NamedTuple):
    analysis: Analysis
    comments: Mapping[str, Comments]  # of the files that have any
    errors: tuple[FileError, ...]
    digest: str  # the snapshot's
    stood_in: frozenset[str]  # broken files for which an earlier version was allowed to stand in


class Analyser:
    def __init__(
        self,
        policy: Policy,
        *,
        jobs: int | None = None,
        cache: bool = True,
        keep_last_good: bool = False,
        progress: Progress | None = None,
    ) -> None:
        self._policy = policy
        self._jobs = jobs
        self._cache = Cache(policy.root) if cache else None
        self._keep_last_good = keep_last_good
        self._progress = progress
        self._loader: Loader | None = None
        self._engines: dict[bool, Engine] = {}  # by `every_port`
        self._results: dict[bool, Result] = {}
        self._is_superseded: Callable[[], bool] | None = None

    def allow_drafts(self, is_superseded: Callable[[], bool]) -> None:
        """For findings alone. Call it first; `Engine` says what it means."""
        self._is_superseded = is_superseded

    def result(self, snapshot: Snapshot, *, every_port: bool) -> Result:
        known = self._results.get(every_port) or self._stored_result(snapshot, every_port)
        if (
            known
            and known.digest == snapshot.digest
            and known.stood_in == self._may_stand_in(known.errors, snapshot)
        ):
            self._results[every_port] = known
            return known
        return self._analyse(snapshot, every_port)

    def prepare(self, snapshot: Snapshot) -> None:
        """Has the engine for findings take in the snapshot, if it has never had to solve one."""
        kept = self._engines.get(False)
        if kept is None or not kept.is_warm:
            sources = self._load(snapshot)
            engine = self._engines.pop(False, None) or self._new_engine(False)
            engine.warm_up(sources.modules)
            self._engines[False] = engine

    def _load(self, snapshot: Snapshot) -> Sources:
        from flowlint.source.loading import Loader

        if self._loader is None:
            self._loader = Loader(self._cache, jobs=self._jobs, keep_last_good=self._keep_last_good)
        with self._stage("reading files") as progress:
            return self._loader.load(snapshot, progress)

    def _analyse(self, snapshot: Snapshot, every_port: bool) -> Result:
        sources = self._load(snapshot)
        # An engine that is interrupted is not put back, since its state may be half updated.
        kept = self._engines.pop(every_port, None)
        engine = kept or self._new_engine(every_port)
        try:
            with self._stage("following flows") as progress:
                analysis = engine.analyse(sources.modules, progress)
        except Superseded:
            self._engines[every_port] = engine
            raise
        self._engines[every_port] = engine

        comments = {path: found for path, found in sources.comments.items() if any(found)}
        stood_in = self._may_stand_in(sources.errors, snapshot)
        result = Result(analysis, comments, sources.errors, snapshot.digest, stood_in)
        if sources.repeatable and not analysis.is_draft:
            self._results[every_port] = result
            if self._cache and not snapshot.overlaid:
                self._write("result", every_port, snapshot.digest, pickle.dumps(result))
        # Only a first analysis is saved, so that an editor does not wait for it on each edit.
        if self._cache and not kept:
            for kind, payload in engine.save():
                self._write(kind, every_port, "", payload)
        return result

    def _new_engine(self, every_port: bool) -> Engine:
        from flowlint.analysis.engine import Engine

        stored = partial(self._read, every_port=every_port, key="")
        jobs = self._loader.jobs if self._loader else 1
        is_superseded = None if every_port else self._is_superseded
        return Engine(
            self._policy,
            every_port=every_port,
            stored=stored,
            jobs=jobs,
            is_superseded=is_superseded,
        )

    def _may_stand_in(self, errors: tuple[FileError, ...], snapshot: Snapshot) -> frozenset[str]:
        broken = [error.path for error in errors] if self._keep_last_good else []
        return snapshot.overlaid.intersection(broken)

    def _stored_result(self, snapshot: Snapshot, every_port: bool) -> Result | None:
        blob = self._read("result", every_port, snapshot.digest)
        return None if blob is None else _RecordReader(io.BytesIO(blob)).load()

    def _read(self, kind: str, every_port: bool, key: str) -> memoryview | None:
        blob = self._cache.read(self._blob_name(kind, every_port)) if self._cache else None
        header = self._header(key)
        return memoryview(blob)[len(header) :] if blob and blob.startswith(header) else None

    def _write(self, kind: str, every_port: bool, key: str, payload: bytes) -> None:
        if self._cache:
            self._cache.write(self._blob_name(kind, every_port), self._header(key), payload)

    def _blob_name(self, kind: str, every_port: bool) -> str:
        """An edit to a policy replaces its blobs; other policies of the project keep theirs."""
        return ascii((kind, every_port, str(self._policy.path), self._policy.presets))

    def _header(self, key: str) -> bytes:
        return f"{self._policy.digest} {key}\n".encode()

    @contextmanager
    def _stage(self, name: str) -> Iterator[Callable[[int, int], None] | None]:
        if self._progress is None:
            yield None
            return
        try:
            yield partial(self._progress, name)
        finally:
            self._progress(name, 0, 0)


class _RecordReader(pickle.Unpickler):
    """Builds plain data and flowlint's own named tuples, and can call nothing else."""

    def find_class(self, module: str, name: str) -> type:
        ours = module.startswith("flowlint.") and module in sys.modules
        found = vars(sys.modules[module]).get(name) if ours else None
        if isinstance(found, type) and issubclass(found, tuple):
            return found
        raise pickle.UnpicklingError(f"{module}.{name} does not belong in a result")
