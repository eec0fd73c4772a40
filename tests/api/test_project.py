import pickle
import random
import subprocess
import sys

import pytest

import flowlint
from flowlint import Project, load_policy
from flowlint.source.cache import Cache
from tests.commands import CLEAN, IMPORTS, LEAK, POLICY, project, write

SPLIT = {
    "keys.py": IMPORTS + "KEY = source()\n",
    "app.py": IMPORTS + "from keys import KEY\nsink(KEY)\n",
    "other.py": "x = 1\n",
}


def places(findings):
    return [f"{f.path.name}:{f.line} {f.code}" for f in findings]


def modules_loaded_by(code, folder):
    script = f"import sys\n{code}\nprint(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return set(done.stdout.split())


def test_every_public_name_resolves_and_none_is_loaded_early(tmp_path):
    assert all(getattr(flowlint, name).__name__ == name for name in flowlint.__all__)
    assert not hasattr(flowlint, "Engine")
    assert not {m for m in modules_loaded_by("import flowlint", tmp_path) if "flowlint." in m}


def test_paths_choose_the_findings_that_touch_them(tmp_path):
    subject = Project(load_policy(project(tmp_path, SPLIT)))
    assert places(subject.check([tmp_path / "keys.py"])) == ["app.py:3 IFC101"]
    assert places(subject.check(str(tmp_path / "app.py"))) == ["app.py:3 IFC101"]
    assert subject.check([tmp_path / "other.py"]) == subject.check([]) == []
    with pytest.raises(FileNotFoundError):
        subject.check([tmp_path / "typo.py"])


def test_a_project_follows_the_disk_and_unsaved_text(tmp_path):
    subject = Project(load_policy(project(tmp_path, SPLIT)))
    assert places(subject.check()) == ["app.py:3 IFC101"]
    subject.set_text(tmp_path / "keys.py", CLEAN + "KEY = 1\n")
    subject.set_text(tmp_path / "new.py", LEAK)
    assert places(subject.check()) == ["new.py:2 IFC101"]
    assert subject.source_lines(tmp_path / "new.py") == LEAK.splitlines()
    subject.set_text(tmp_path / "keys.py", None)
    subject.set_text(tmp_path / "new.py", None)
    write(tmp_path, {"other.py": LEAK})
    assert places(subject.check()) == ["app.py:3 IFC101", "other.py:2 IFC101"]


@pytest.mark.parametrize("keep", [False, True])
def test_the_last_good_version_stands_in_only_when_asked(tmp_path, keep):
    subject = Project(load_policy(project(tmp_path, SPLIT)), keep_last_good=keep)
    subject.set_text(tmp_path / "keys.py", "KEY = (")
    assert places(subject.check(select=["IFC101", "IFC901"])) == [
        *(["app.py:3 IFC101"] if keep else []),
        "keys.py:1 IFC901",
    ]
    assert places(subject.unchecked()) == ["keys.py:1 IFC901"]


def test_unsaved_text_of_an_excluded_file_stays_out(tmp_path):
    project(tmp_path, {"app.py": CLEAN}, 'exclude = ["old/"]\n' + POLICY)
    subject = Project(load_policy(tmp_path))
    subject.set_text(tmp_path / "old" / "x.py", LEAK)
    assert subject.check() == subject.check([tmp_path / "old" / "x.py"]) == []


def test_check_source_sees_the_rest_of_the_project(tmp_path):
    project(tmp_path, {"keys.py": SPLIT["keys.py"]})
    findings = flowlint.check_source(SPLIT["app.py"], tmp_path / "draft.py")
    assert places(findings) == ["draft.py:3 IFC101"]
    assert not (tmp_path / "draft.py").exists()


def test_noqa_can_be_left_to_the_caller(tmp_path):
    code = IMPORTS + "sink(source())  # noqa: IFC101\nsink(1)  # noqa: IFC101\n"
    subject = Project(load_policy(project(tmp_path, {"app.py": code})))
    assert places(subject.check()) == ["app.py:3 IFC302"]
    assert places(subject.check(noqa=False)) == ["app.py:2 IFC101"]


def test_flows_include_the_allowed_ones(tmp_path):
    policy = POLICY.replace("[ports]", '[ports]\nname = ["probe.name()"]')
    policy += 'inputs = ["secret", "name"]\noutputs = ["out"]\n'
    subject = Project(load_policy(project(tmp_path, {}, policy)))
    assert not subject.has_code()
    write(tmp_path, {"app.py": LEAK + "import probe\nsink(probe.name())\n"})
    assert subject.has_code()
    flows = {(flow.source, flow.target, flow.breaks) for flow in subject.flows()}
    assert flows == {("secret", "out", "probe"), ("name", "out", None)}


def test_each_stage_of_progress_is_ended(tmp_path):
    calls = []
    Project(
        load_policy(project(tmp_path, SPLIT)), progress=lambda *call: calls.append(call)
    ).check()
    assert calls[0] == ("reading files", 3, 3)
    assert calls[-1] == ("following flows", 0, 0)


def test_an_unchanged_project_needs_neither_the_parser_nor_the_engine(tmp_path):
    project(tmp_path, SPLIT)
    code = "from flowlint.frontends.cli import run\nassert run(['check']) == 1"
    heavy = {"flowlint.analysis.engine", "flowlint.source.loading"}
    assert heavy <= modules_loaded_by(code, tmp_path)
    slow = {"networkx", "libcst", "rich", "multiprocessing"}
    assert not (heavy | slow) & modules_loaded_by(code, tmp_path)


def test_without_the_cache_nothing_is_written(tmp_path, monkeypatch):
    monkeypatch.setenv("FLOWLINT_CACHE_DIR", str(tmp_path / "cache"))
    assert Project(load_policy(project(tmp_path / "p", SPLIT)), cache=False).check()
    assert not (tmp_path / "cache").exists()


def test_a_stored_result_cannot_call_anything(tmp_path, monkeypatch):
    class Call:
        def __reduce__(self):
            return print, ("called",)

    policy = load_policy(project(tmp_path, SPLIT))
    Project(policy).check()
    read = Cache.read

    def tampered(self, name):
        return read(self, name).partition(b"\n")[0] + b"\n" + pickle.dumps(Call())

    monkeypatch.setattr(Cache, "read", tampered)
    with pytest.raises(pickle.UnpicklingError):
        Project(policy).check()


@pytest.mark.parametrize("seed", range(4))
def test_the_cache_never_changes_an_answer(tmp_path, seed):
    chance = random.Random(seed)
    names = ["a", "b", "c", "d"]

    def module():
        other = chance.choice(names)
        values = ["source()", "1", f"{other}.value", f"{other}.get()", f"{other}.get(source())"]
        comment = chance.choice(["", "", "  # noqa: IFC101", "  # flow-label: bottom", " )"])
        return (
            f"{IMPORTS}import {other}\nvalue = {chance.choice(values)}{comment}\n"
            f"def get(x=0):\n    return {chance.choice([*values, 'x'])}\n"
            f"sink({chance.choice(values)})\n"
        )

    project(tmp_path, {f"{name}.py": module() for name in names})
    kept = Project(load_policy(tmp_path))
    codes = set()
    for _ in range(15):
        file, other = (tmp_path / f"{name}.py" for name in chance.sample(names, 2))
        change = chance.choice(["edit", "edit", "edit", "delete", "rename", "policy", "nothing"])
        if change == "policy":
            project(
                tmp_path,
                {},
                POLICY.replace("probe.source()", chance.choice(["*.get()", "probe.source()"])),
            )
            kept = Project(load_policy(tmp_path))
        elif change == "edit" or not file.exists():
            file.write_text(module())
        elif change == "delete":
            file.unlink()
        elif change == "rename":
            file.replace(other)
        policy = load_policy(tmp_path)
        cold = Project(policy, cache=False)
        assert Project(policy).check() == kept.check() == cold.check()
        assert Project(policy).labels() == cold.labels()
        codes |= {finding.code for finding in kept.check()}
    assert "IFC101" in codes
