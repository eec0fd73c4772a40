import gc
import multiprocessing
import os
import random
import subprocess
import sys

import pytest

from flowlint.source import loading, lowering, parsing, pool
from flowlint.source.cache import Cache
from flowlint.source.discovery import discover
from flowlint.source.limits import MAX_FILE_BYTES
from flowlint.source.loading import Loader
from flowlint.source.snapshot import Snapshot
from tests.source.lowered import unpacked
from tests.source.projects import make_project


def load(policy, loader=None, overlays=None, progress=None):
    sources = (loader or Loader(jobs=1)).load(Snapshot(discover(policy), overlays), progress)
    modules = [each._replace(lowered=unpacked(each.lowered)) for each in sources.modules]
    return sources._replace(modules=tuple(modules))


@pytest.fixture
def lowered(monkeypatch):
    """The arguments after the tree, of each call of the lowering."""
    calls, lower_module = [], lowering.lower_module

    def recording(tree, *rest):
        calls.append(rest)
        if rest[0] == ["fault"]:
            raise KeyError("oops")
        return lower_module(tree, *rest)

    monkeypatch.setattr(lowering, "lower_module", recording)
    return calls


def test_comments_reach_the_lowering_and_the_caller(tmp_path, lowered):
    lines = ["a = 1  # flow: card # flow: pin", "b = a  # flow-label: card  # noqa: IFC104"]
    policy = make_project(tmp_path, {"p/__init__.py": "\r\n".join(lines)})
    sources = load(policy, Loader(Cache(tmp_path)))
    assert lowered == [(lines, {1: ("card", "pin")}, {2})]
    assert sources.modules[0][:3] == ("p/__init__.py", ("p",), True)
    assert sources.comments["p/__init__.py"].noqas[0].silences("IFC104", 2)
    assert load(policy, Loader(Cache(tmp_path))) == sources
    assert len(lowered) == 1
    assert gc.isenabled()


def test_a_bad_file_costs_only_itself(tmp_path, lowered):
    files = {
        "binary.py": "\0",
        "fault.py": "fault",
        "good.py": "a",
        "syntax.py": "\né = (",
        "z.py": "",
    }
    policy = make_project(tmp_path, files)
    os.truncate(tmp_path / "z.py", MAX_FILE_BYTES + 1)
    snapshot = Snapshot(discover(policy, [tmp_path / "missing.py"]))
    sources = Loader(Cache(tmp_path)).load(snapshot)
    assert [module.path for module in sources.modules] == ["good.py"]
    assert sources.errors == (
        ("binary.py", 1, 1, "it holds null bytes, so it is a binary file or is saved as UTF-16"),
        ("fault.py", 1, 1, "internal error in flowlint: KeyError: 'oops'"),
        ("missing.py", 1, 1, "it cannot be read: No such file or directory"),
        ("syntax.py", 2, 5, "syntax error: '(' was never closed"),
        ("z.py", 1, 1, "it is larger than the limit of 10 MiB"),
    )
    assert not sources.repeatable
    lowered.clear()
    Loader(Cache(tmp_path)).load(snapshot)
    assert [call[0] for call in lowered] == [["fault"]]


def test_a_chain_too_long_for_the_ir_is_past_a_limit_and_no_internal_error(tmp_path):
    policy = make_project(tmp_path, {"a.py": "a" + ".b" * 4000})
    assert all("nested too deeply" in error.cause for error in load(policy).errors)
    assert len(load(policy).errors + load(policy).modules) == 1


def test_running_out_of_memory_is_not_remembered(tmp_path, monkeypatch):
    def exhausted(text):
        raise MemoryError

    policy = make_project(tmp_path, {"a.py": "x = 1"})
    with monkeypatch.context() as patch:
        patch.setattr(parsing, "_parse_with_either", exhausted)
        assert "not enough memory" in load(policy, Loader(Cache(tmp_path))).errors[0].cause
    assert load(policy, Loader(Cache(tmp_path))).errors == ()


def test_the_digest_follows_content_and_names_but_not_times(tmp_path):
    policy = make_project(tmp_path, {"a.py": "x = 1"})
    before, status = Snapshot(discover(policy)).digest, os.stat(tmp_path / "a.py")
    os.utime(tmp_path / "a.py", (0, 0))
    assert Snapshot(discover(policy)).digest == before
    assert Snapshot(discover(make_project(tmp_path, [], roots=("..",)))).digest != before
    (tmp_path / "a.py").write_text("x = 2")
    os.utime(tmp_path / "a.py", ns=(status.st_atime_ns, status.st_mtime_ns))
    assert Snapshot(discover(policy)).digest != before


def test_the_cache_never_changes_an_answer(tmp_path):
    chooser = random.Random(0)
    policy = make_project(tmp_path, {f"m{i}.py": f"x = {i}" for i in range(20)})
    resident = Loader(Cache(tmp_path))
    for step in range(60):
        file = chooser.choice(sorted(tmp_path.glob("*.py")))
        action = chooser.choice(["edit", "edit", "break", "add", "rename", "delete"])
        if action == "rename":
            file.replace(tmp_path / f"m{chooser.randrange(30)}.py")
        elif action == "delete":
            file.unlink()
        else:
            file = tmp_path / f"n{step}.py" if action == "add" else file
            file.write_text(f"x = {chooser.randrange(30)}" + "(" * (action == "break"))
        assert load(policy, Loader(Cache(tmp_path))) == load(policy, resident) == load(policy)


def test_the_last_good_version_stands_in_for_a_half_typed_one(tmp_path):
    policy = make_project(tmp_path, {"a.py": "saved = 1"})
    loader = Loader(keep_last_good=True)
    assert load(policy, loader, {"a.py": "x = ("}).modules == load(policy).modules
    good = load(policy, loader, {"a.py": "typed = 1"})
    assert good.modules != load(policy).modules
    for text in ("typed = (", "typed = (1,"):
        sources = load(policy, loader, {"a.py": text})
        assert (sources.modules, len(sources.errors)) == (good.modules, 1)
    assert load(policy, overlays={"a.py": "x = ("}).modules == ()


@pytest.fixture
def pooled(tmp_path, monkeypatch):
    """A project that goes to the pool, and the processes that were started for it."""
    monkeypatch.setattr(loading, "_BYTES_PER_WORKER", 1)
    monkeypatch.setattr(loading, "_BATCH_BYTES", 20)
    started = []

    class Recorded(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            started.append(self)

    monkeypatch.setattr(subprocess, "Popen", Recorded)
    files = {f"m{i}.py": f"x = {i}  # noqa" for i in range(12)} | {"bad.py": "("}
    return make_project(tmp_path, files), started


def test_workers_give_the_same_answer_and_never_import_the_project(pooled, monkeypatch):
    policy, started = pooled
    make_project(policy.root, {"ast.py": "open('ran', 'w')", "queue.py": "open('ran', 'w')"})
    monkeypatch.chdir(policy.root)
    monkeypatch.setattr(sys, "path", ["", *sys.path])
    expected, reports = load(policy), []
    monkeypatch.setattr(pool, "lower_batch", None)  # no falling back to this process
    assert load(policy, Loader(jobs=2), progress=lambda *counts: reports.append(counts)) == expected
    assert reports == sorted(reports) and reports[-1] == (14, 14)
    assert len(started) == 2 and all(process.returncode is not None for process in started)
    assert not (policy.root / "ran").exists()


def test_a_file_that_kills_its_worker_is_the_only_one_lost(pooled, monkeypatch):
    policy, _ = pooled
    fatal = (
        "import os, flowlint.source.pool as p; lower = p.lower_batch;"
        "p.lower_batch = lambda b: os._exit(9) if b'x = 7  # noqa' in b else lower(b); serve()"
    )
    monkeypatch.setattr(pool, "_START", pool._START.removesuffix("serve()") + fatal)
    sources = load(policy, Loader(jobs=2))
    assert [error.path for error in sources.errors] == ["bad.py", "m7.py"]
    assert "crashed" in sources.errors[1].cause
    assert len(sources.modules) == 11


@pytest.mark.parametrize("executable", ["/no/such/python", "false"])
def test_without_workers_the_work_is_done_here(pooled, monkeypatch, executable):
    policy, _ = pooled
    monkeypatch.setattr(sys, "executable", executable)
    assert load(policy, Loader(jobs=2)) == load(policy)


def test_an_interrupt_ends_the_workers_and_the_loader_still_works(pooled):
    policy, started = pooled

    def interrupt(done, total):
        raise KeyboardInterrupt

    loader = Loader(jobs=2)
    with pytest.raises(KeyboardInterrupt):
        load(policy, loader, progress=interrupt)
    assert all(process.wait(10) != 0 for process in started)
    assert load(policy, loader) == load(policy)


@pytest.mark.skipif(sys.platform != "linux", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_the_pool_works_inside_a_daemon_process(pooled):
    policy, started = pooled
    expected = load(policy)

    def work():
        os._exit(0 if load(policy, Loader(jobs=2)) == expected and started else 1)

    process = multiprocessing.get_context("fork").Process(target=work, daemon=True)
    process.start()
    process.join(60)
    assert process.exitcode == 0
