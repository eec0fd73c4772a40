import os
import random
import shutil
import subprocess
import sys

import pytest

from flowlint.source.discovery import discover, is_excluded, why_excluded
from tests.source.projects import make_project


def paths(policy, *extra):
    return [file.path for file in discover(policy, extra).files]


def names(policy, *extra):
    return {file.path: file.names for file in discover(policy, extra).files}


def test_finds_python_files_and_skips_environments(tmp_path):
    kept = ["a b/é.py", "build/tool.py", "gui.pyw", "setup.py", "venv/code.py", "z.py"]
    junk = ["env/x.py", "conda/x.py", ".tox/x.py", "a b/node_modules/x.py", "build/lib/z.py"]
    other = ["env/pyvenv.cfg", "conda/conda-meta/history", "z.pyi", "._z.py", "dir.py/x.txt"]
    policy = make_project(tmp_path, kept + junk + other)
    assert paths(policy) == kept
    assert {why_excluded(policy, tmp_path / path) for path in junk} == {"environment"}
    assert not any(is_excluded(policy, tmp_path / path) for path in kept)


def test_exclude_goes_on_top_of_gitignore(tmp_path):
    files = dict.fromkeys(["a/migrations/m.py", "gen.py", "local.py", "old/x.py", "a/old/x.py"], "")
    files[".gitignore"] = "\ufeffgen.py\r\nlocal.py\r\n"
    policy = make_project(tmp_path, files, exclude=["migrations/", "!local.py", "./old"])
    assert paths(policy) == ["a/old/x.py", "local.py"]
    assert why_excluded(policy, tmp_path / "a/migrations/m.py") == "exclude"
    assert why_excluded(policy, tmp_path / "gen.py") == "gitignore"


def test_gitignores_above_the_root_count_unless_they_ignore_it(tmp_path):
    files = dict.fromkeys([".git/HEAD", "x/p/a.py", "x/p/b.py", "x/p/c.py", "scratch/b.py"], "")
    make_project(tmp_path, files | {".gitignore": "b.py\nscratch\n", "x/.gitignore": "/p/c.py"})
    assert paths(make_project(tmp_path / "x/p", [])) == ["a.py"]
    assert paths(make_project(tmp_path / "scratch", [])) == ["b.py"]


PATTERNS = r"""
a a/ /a a/b a/b/ *.py x.py /x.py a/*.py * */ a/* a/** **/b **/b/ a/**/x.py ** **/a/b /*/x.py ?.py
[xy].py [!x].py [^x].py [a-c] *.p[xy] \x.py \#.py #.py \!.py x*y* a/**/ b/**/* [ x**.py /**/y.py
[[:alpha:]].py x\ y.py / *b* **/*.py a/[ab]/x.py
""".replace("\\ ", "\\\0").split()


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_ignores_what_git_ignores(tmp_path):
    folders = ["", "a/", "b/", "a/b/", "b/a/", "a/b/a/", "b/a/b/"]
    leaves = ["x.py", "y.py", "#.py", "!.py", "x y.py"]
    chooser = random.Random(0)
    files, cases = {}, {}
    for case in range(120):
        files |= {f"{case}/{folder}{leaf}": "" for folder in folders for leaf in leaves}
        for folder in ("", "a/"):
            chosen = chooser.sample(PATTERNS, chooser.randint(1, 3))
            lines = [chooser.choice(["", "", "!"]) + p.replace("\0", " ") for p in chosen]
            files[f"{case}/{folder}.gitignore"] = "\n".join(lines)
            cases.setdefault(str(case), []).append(lines)
    policy = make_project(tmp_path, files)
    private = {"PATH": os.environ["PATH"], "HOME": str(tmp_path), "GIT_CONFIG_NOSYSTEM": "1"}
    subprocess.run(["git", "init", "-q"], cwd=tmp_path, env=private, check=True)
    command = ["git", "ls-files", "-z", "--others", "--exclude-standard", "*.py"]
    listed = subprocess.check_output(command, cwd=tmp_path, env=private, text=True).split("\0")[:-1]
    found = set(paths(policy))
    assert not [(path, cases[path.split("/")[0]]) for path in sorted(found ^ set(listed))]
    for path in chooser.sample([path for path in files if path.endswith(".py")], 200):
        assert is_excluded(policy, tmp_path / path) == (path not in found)


def test_a_usual_gitignore_does_not_import_pathspec(tmp_path):
    usual = "*.py[cod]\n*$py.class\n/site\ndocs/_build/\n**/tmp\n.idea/**/x.xml\n*.egg-info/\n"
    make_project(tmp_path, {".gitignore": usual, "docs/_build/a.py": "", "a.py": ""})
    program = (
        "import sys, types; from flowlint.source.discovery import discover;"
        "found = discover(types.SimpleNamespace(root=sys.argv[1], roots=None, exclude=()));"
        "print(len(found.files), 'pathspec' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program, tmp_path]).split() == [
        b"1",
        b"False",
    ]


def test_links_give_each_real_file_once_with_all_its_names(tmp_path):
    make_project(tmp_path, ["outside/lib.py", "unrelated.py"])
    root = tmp_path / "project"
    policy = make_project(root, ["real/m.py", "old/x.py"], exclude=["old"])
    links = {"alias": "real", "a.py": "real/m.py", "real/loop": "..", "up": "..", "revived": "old"}
    links |= {
        "vendor": "../outside",
        "vendor2": "../outside",
        "self.py": "self.py",
        "gone.py": "no",
    }
    for link, target in links.items():
        (root / link).symlink_to(target)
    (tmp_path / "outside/back").symlink_to(tmp_path / "outside")
    assert names(policy, root / "vendor/lib.py") == {
        "real/m.py": ("real.m", "a", "alias.m"),
        "vendor/lib.py": ("vendor.lib", "vendor2.lib"),
    }
    discovery = discover(policy)
    assert discovery.path_of(root / "alias/m.py") == "real/m.py"
    assert discovery.path_of(tmp_path / "outside/lib.py") == "vendor/lib.py"


def test_named_files_and_folders_are_taken_wherever_they_are(tmp_path):
    make_project(tmp_path, ["far/pkg/__init__.py", "far/pkg/m.py"])
    root = tmp_path / "project"
    files = {"bin/tool": "", "out/a.py": "", ".gitignore": "out/\n"}
    extra = [root / "bin/tool", root / "out", root / "new.py", tmp_path / "far/pkg/m.py"]
    assert names(make_project(root, files), *extra) == {
        "../far/pkg/m.py": ("pkg.m", "m"),
        "bin/tool": ("bin.tool",),
        "new.py": ("new",),
        "out/a.py": ("out.a",),
    }


def test_names(tmp_path):
    expected = {
        "backend/app/__init__.py": ("backend.app", "app"),
        "backend/app/data/x.py": ("backend.app.data.x", "app.data.x"),
        "my-tools/v1.2/run.me.py": ("my-tools.v1-2.run-me",),
        "src/space/m.py": ("space.m", "src.space.m"),
        "tools/logging/__init__.py": ("tools.logging",),
        "types.py": ("types",),
    }
    assert names(make_project(tmp_path, list(expected))) == expected


def test_names_where_the_root_is_a_package(tmp_path):
    expected = {
        "__init__.py": ("shop",),
        "cards.py": ("shop.cards", "cards"),
        "json/__init__.py": ("shop.json",),
        "logging.py": ("shop.logging",),
    }
    assert names(make_project(tmp_path / "shop", list(expected))) == expected


def test_roots_name_files_and_hide_none(tmp_path):
    make_project(tmp_path, ["shared/util.py"])
    policy = make_project(tmp_path / "p", ["lib/a.py", "tests/t.py"], roots=("lib", "../shared"))
    assert names(policy) == {
        "../shared/util.py": ("util",),
        "lib/a.py": ("a",),
        "tests/t.py": ("tests.t",),
    }


def test_a_folder_that_cannot_be_listed_is_an_error(tmp_path, monkeypatch):
    policy = make_project(tmp_path, ["a.py", "locked/b.py"])
    scandir = os.scandir

    def refusing(location):
        if str(location).endswith("locked"):
            raise PermissionError(13, "Permission denied")
        return scandir(location)

    monkeypatch.setattr(os, "scandir", refusing)
    assert paths(policy) == ["a.py"]
    assert discover(policy).errors == (
        ("locked", 1, 1, "the folder cannot be listed: Permission denied"),
    )
