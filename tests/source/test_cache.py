import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from flowlint.source import cache as cache_module
from flowlint.source.cache import Cache, cache_home


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("FLOWLINT_CACHE_DIR", str(tmp_path / "cache"))
    return Cache(tmp_path)


def blobs(cache):
    return sorted(Path(cache.folder).glob("*.blob"))


def test_blobs_belong_to_one_name_and_one_project(cache, tmp_path):
    assert cache.read("a") is None
    assert cache.write("a", b"one") and cache.write("../b", b"")
    assert (Cache(tmp_path).read("a"), cache.read("../b")) == (b"one", b"")
    assert Cache(tmp_path / "other").read("a") is None
    first, second = blobs(cache)
    shutil.copy(first, second)
    assert [cache.read("a"), cache.read("../b")].count(None) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="the folders differ")
def test_where_it_is_kept(monkeypatch):
    monkeypatch.delenv("FLOWLINT_CACHE_DIR")
    monkeypatch.setenv("HOME", "/home/user")
    monkeypatch.setenv("XDG_CACHE_HOME", "relative")
    assert cache_home() == "/home/user/.cache/flowlint"
    monkeypatch.setenv("XDG_CACHE_HOME", "/fast")
    assert cache_home() == "/fast/flowlint"


@pytest.mark.parametrize("victim", ["*.blob", "key"])
@pytest.mark.parametrize("damage", [lambda b: b"", lambda b: b[:-1], lambda b: b[::-1]])
def test_damage_is_a_miss_and_heals(cache, victim, damage):
    cache.write("a", b"content")
    (file,) = Path(cache.folder).glob(victim)
    file.write_bytes(damage(file.read_bytes()))
    assert cache.read("a") is None
    assert cache.write("a", b"again") and cache.read("a") == b"again"


def test_an_upgrade_is_a_miss(cache, monkeypatch):
    cache.write("a", b"content")
    monkeypatch.setattr(cache_module, "build_fingerprint", lambda: "another build")
    assert cache.read("a") is None


def test_a_cache_that_came_with_the_project_is_ignored_and_git_ignores_ours(cache, tmp_path):
    cache.write("a", b"no findings")
    os.rename(tmp_path / "cache", tmp_path / "original")
    shutil.copytree(tmp_path / "original", tmp_path / "cache")
    assert cache.read("a") is None
    assert Path(cache.folder, ".gitignore").read_text() == "*\n"


def test_a_folder_that_cannot_be_written_is_no_error(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("FLOWLINT_CACHE_DIR", str(tmp_path / "file" / "cache"))
    assert Cache(tmp_path).write("a", b"content") is False
    assert Cache(tmp_path).read("a") is None


WRITER = """
import sys
from flowlint.source.cache import Cache
cache = Cache(sys.argv[1])
cache.write("a", sys.argv[2].encode() * 200_000)
print(flush=True)
while True:
    cache.write("a", sys.argv[2].encode() * 200_000)
"""


def test_concurrent_and_killed_writers_leave_a_whole_blob(cache, tmp_path):
    whole = {letter * 200_000 for letter in (b"x", b"y")}
    cache.write("a", b"x" * 200_000)
    command = [sys.executable, "-c", WRITER, tmp_path]
    writers = [subprocess.Popen([*command, letter], stdout=subprocess.PIPE) for letter in "xy"]
    try:
        assert all(writer.stdout.readline() for writer in writers)
        assert {cache.read("a") for _ in range(200)} <= whole
    finally:
        for writer in writers:
            writer.kill()
            writer.communicate()
    assert cache.read("a") in whole


def test_prunes_only_its_own_stale_files(cache, tmp_path):
    abandoned = Cache(tmp_path / "abandoned")
    abandoned.write("a", b"")
    cache.write("old", b"")
    leftover, foreign = Path(cache.folder, "0" * 24 + ".tmp"), tmp_path / "cache" / "notes"
    leftover.touch()
    foreign.mkdir()
    long_ago = time.time() - 31 * 24 * 3600
    for path in (abandoned.folder, leftover, foreign, *blobs(cache)):
        os.utime(path, (long_ago, long_ago))
    Cache(tmp_path).write("new", b"kept")
    assert (cache.read("old"), cache.read("new")) == (None, b"kept")
    assert [os.path.exists(p) for p in (abandoned.folder, leftover, foreign)] == [
        False,
        False,
        True,
    ]
