import pickle
import subprocess
import sys

import pytest

from flowlint.policy import decoding
from flowlint.policy.errors import PolicyError
from flowlint.policy.loading import find_policy, load_policy

POLICY = '# é\n[interfaces.i]\nguarantee = [\n"a -/-> b",\n"größe -/-> b",\n]\n'
PYPROJECT = '[tool.flowlint]\nignore = "IFC302"\n'


@pytest.fixture
def write(tmp_path):
    def write(name, content=""):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


def test_the_nearest_policy_wins_and_flowlint_toml_comes_first(write):
    start = write("a/b/c/code.py")
    write("a/b/pyproject.toml", '# [tool.flowlint]\n[project]\ndependencies = ["flowlint"]')
    assert find_policy(start) is None
    for name in ("flowlint.toml", "a/pyproject.toml", "a/flowlint.toml"):
        path = write(name, PYPROJECT)
        assert find_policy(start) == path
    policy = load_policy(start)
    assert (policy.path, policy.root, policy.ignore) == (path, path.parent, ("IFC302",))


@pytest.mark.parametrize(
    "content",
    [
        "[tool.flowlint.ports]",
        '[ tool . "flowlint" ]',
        "[tool]\nflowlint = {}",
        "[tool.flowlint]\nbroken = ",
        PYPROJECT.encode("utf-16"),
    ],
)
def test_every_spelling_of_the_table_is_found(write, content):
    path = write("pyproject.toml", content)
    assert find_policy(path.parent) == path


def test_the_search_follows_links_both_ways(write, tmp_path):
    policy = write("project/flowlint.toml")
    (tmp_path / "shortcut").symlink_to(write("project/pkg/a.py").parent)
    (tmp_path / "project/vendor").symlink_to(write("elsewhere/b.py").parent)
    (tmp_path / "project/loop").symlink_to("loop")
    for start in ("shortcut/a.py", "project/vendor/b.py", "project/loop"):
        assert find_policy(tmp_path / start) == policy


def test_finding_no_policy_imports_no_parser(write):
    folder = write("pyproject.toml", "[project]").parent
    code = (
        "import sys; from flowlint.policy.loading import find_policy;"
        "print(find_policy('.'), {'tomli', 'flowlint.policy.model'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=folder) == b"None set()\n"


def test_config_is_relative_to_the_working_folder(write, tmp_path, monkeypatch):
    write("flowlint.toml", "broken")
    path = write("ci/strict.toml", POLICY)
    monkeypatch.chdir(tmp_path)
    policy = load_policy(config="ci/strict.toml")
    assert (policy.path, policy.root) == (path, path.parent)


@pytest.mark.parametrize(
    ("files", "root"),
    [
        ([], "a/b/c"),
        (["a/b/c/__init__.py", "a/b/__init__.py"], "a"),
        (["a/__init__.py"], "a/b/c"),
        (["a/b/c/__init__.py", "setup.cfg"], "."),
        (["a/.git/HEAD", "pyproject.toml"], "a"),
    ],
)
def test_the_root_without_a_policy(write, tmp_path, ship, files, root):
    ship("empty.toml", "")
    for name in files:
        write(name)
    policy = load_policy(write("a/b/c/code.py"), presets=["empty"])
    assert (policy.path, policy.root) == (None, tmp_path / root)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"])
def test_however_it_was_saved(write, encoding, mark, line_end):
    path = write("flowlint.toml", POLICY)
    plain = load_policy(path)
    write("flowlint.toml", (mark + POLICY).replace("\n", line_end).encode(encoding))
    assert load_policy(path) == plain
    assert [rule.position.line for rule in plain.interfaces["i"].guarantee] == [4, 5]


@pytest.mark.parametrize("gap", ["", "  ", "\t", "\u00a0"])
def test_any_spacing(load, gap):
    text = '[interfaces.i]\nguarantee = "~a-1~,~b~-/->~c~"\ncan_flow = "c~->~a-1~->~b"'
    assert load(text.replace("~", gap)).interfaces == load(text.replace("~", " ")).interfaces


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("flowlint.toml", b"#\r\n# caf\xe9", ":2: byte 0xe9 is not valid UTF-8"),
        ("flowlint.toml", "#\n#".encode("utf-16")[:-1], ":2: byte 0x23 is not valid UTF-16"),
        ("flowlint.toml", bytes(range(256)), "is not valid"),
        ("flowlint.toml", "a = " + "[" * 50_000, "not valid TOML"),
        ("flowlint.toml", "a = " + "9" * 5000, "not valid TOML"),
        ("flowlint.toml", "#" * 100_001, "may not exceed"),
        ("flowlint.toml", 'roots = ["scr"]', ":1: the root `scr` is not a folder; did you mean"),
        ("pyproject.toml", "[project]", "has no [tool.flowlint]"),
        ("pyproject.toml", "[tool.flowlint]\n[ports]", ":2: `ports` stands outside"),
        ("pyproject.toml", "[a]\n[tool.flowlint]\nports.x = [\n'f(']", ":4: bad selector"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_bad_files(write, monkeypatch, name, content, message):
    monkeypatch.setattr(decoding, "MAX_POLICY_BYTES", 100_000)
    write("src/code.py")
    path = write(name, content)
    with pytest.raises(PolicyError) as caught:
        load_policy(config=path)
    assert str(caught.value).startswith(str(path))
    assert message in str(caught.value)


def test_a_policy_that_cannot_be_read_is_not_replaced_by_the_defaults(tmp_path):
    (tmp_path / "flowlint.toml").symlink_to("gone.toml")
    with pytest.raises(PolicyError, match=r"flowlint\.toml: cannot read the policy: No such file"):
        load_policy(tmp_path)


def test_messages_hold_no_control_characters(rejected):
    assert r"`\x1b[2J\n`" in rejected(r'"\u001b[2J\n" = 1 # !')


def test_policies_and_errors_cross_processes(load):
    policy = load(POLICY)
    assert pickle.loads(pickle.dumps(policy)) == policy
    assert str(pickle.loads(pickle.dumps(PolicyError("p", 3, "cause")))) == "p:3: cause"
