"""The hooks, run by pre-commit. It installs a copy of flowlint once, from the package index."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]

# `try-repo` installs into a store that it throws away. This gives it the lasting one.
PRE_COMMIT = """
from pre_commit.commands import try_repo
from pre_commit.main import main
from pre_commit.store import Store
try_repo.Store = lambda directory: Store()
raise SystemExit(main())
"""

PORTS = """\
exclude = ["generated/"]
[ports]
card = ["bank.card()"]
email = ["bank.email()"]
log = ["print(*)"]
[interfaces.payments]
"""
POLICY = PORTS + 'guarantee = ["card -/-> log"]\ninputs = ["card", "email"]\noutputs = ["log"]\n'
FILES = {
    "flowlint.toml": POLICY,
    "store.py": "import bank\n\n\ndef contact():\n    return bank.email()\n",
    "report.py": "from store import contact\n\nprint(contact())\n",
}


class Repository:
    def __init__(self, path, environment, hooks=None):
        self.path, self.environment, self.hooks = path, environment, hooks
        self.git("init", "-q")

    def run(self, *command):
        return subprocess.run(
            command,
            cwd=self.path,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def git(self, *arguments):
        result = self.run("git", *arguments)
        assert result.returncode == 0, result.stdout
        return result.stdout.strip()

    def stage(self, files):
        for name, text in files.items():
            (self.path / name).parent.mkdir(exist_ok=True)
            (self.path / name).write_text(text)
        self.git("add", ".")

    def commit(self, files):
        self.stage(files)
        self.git("commit", "-qm", "Change")

    def try_repo(self, *arguments):
        return self.run(sys.executable, "-c", PRE_COMMIT, "try-repo", self.hooks.path, *arguments)


@pytest.fixture(scope="module")
def hooks(tmp_path_factory):
    scratch = tmp_path_factory.mktemp("pre-commit")
    environment = {key: value for key, value in os.environ.items() if not key.startswith("GIT_")}
    environment.pop("PYTHONPATH", None)
    environment.update(
        PRE_COMMIT_HOME=str(scratch / "store"),
        PIP_CACHE_DIR=str(scratch / "pip"),
        XDG_CACHE_HOME=str(scratch / "cache"),
        XDG_DATA_HOME=str(scratch / "data"),
        VIRTUALENV_OVERRIDE_APP_DATA=str(scratch / "virtualenv"),
        GIT_CONFIG_GLOBAL=os.devnull,
        GIT_AUTHOR_NAME="test",
        GIT_AUTHOR_EMAIL="test@example.invalid",
        GIT_COMMITTER_NAME="test",
        GIT_COMMITTER_EMAIL="test@example.invalid",
    )
    copy = scratch / "flowlint"
    shutil.copytree(
        CHECKOUT / "flowlint", copy / "flowlint", ignore=shutil.ignore_patterns("__pycache__")
    )
    for name in ("pyproject.toml", "README.md", ".pre-commit-hooks.yaml"):
        shutil.copy(CHECKOUT / name, copy)
    repository = Repository(copy, environment)
    repository.commit({})
    return repository


@pytest.fixture
def shop(hooks, tmp_path):
    repository = Repository(tmp_path, hooks.environment, hooks)
    repository.commit(FILES)
    return repository


def test_a_clean_commit_passes_both_hooks_and_leaves_nothing_behind(shop):
    shop.stage({"other.py": "x = 1\n"})
    result = shop.try_repo()
    assert result.returncode == 0, result.stdout
    assert result.stdout.count("Passed") == 2
    assert shop.git("status", "--short") == "A  other.py"


@pytest.mark.parametrize(
    "change",
    [
        {"store.py": FILES["store.py"].replace("email", "card")},
        {"flowlint.toml": POLICY.replace("card -/->", "card, email -/->")},
    ],
    ids=["another file", "the policy alone"],
)
def test_a_change_that_makes_a_leak_elsewhere_fails(shop, change):
    shop.stage(change)
    result = shop.try_repo("flowlint")
    assert result.returncode == 1
    assert "IFC101" in result.stdout
    assert "report.py:3" in result.stdout


def test_a_changed_file_that_is_not_on_the_trace_still_fails(shop):
    shop.commit(
        {
            "cards.py": "def shown(number):\n    return '****'\n",
            "till.py": "import bank\nfrom names import shown\n\nprint(shown(bank.card()))\n",
            "names.py": "from cards import shown\n",
        }
    )
    assert shop.try_repo("flowlint").returncode == 0
    shop.git("rm", "-q", "cards.py")
    result = shop.try_repo("flowlint")
    assert result.returncode == 1
    assert "till.py:4" in result.stdout


def test_an_excluded_file_is_left_alone_when_it_is_named(shop):
    leak = "import bank\n\nnumber = bank.card()\nprint(number)\n"
    shop.stage({"generated/leak.py": leak})
    result = shop.try_repo("--files", "generated/leak.py")
    assert result.returncode == 0, result.stdout
    assert (shop.path / "generated/leak.py").read_text() == leak


def test_annotate_records_a_label_and_then_guards_it(shop):
    shop.stage({"state.py": "import bank\n\nlast = bank.email()\n"})
    assert "files were modified" in shop.try_repo("flowlint-annotate").stdout
    recorded = (shop.path / "state.py").read_text()
    assert recorded == "import bank\n\nlast = bank.email()  # flow-label: email\n"
    shop.stage({})
    assert shop.try_repo().returncode == 0

    shop.stage({"state.py": recorded + "last = bank.card()\n"})
    result = shop.try_repo()
    assert result.stdout.count("Failed") == 2
    assert "IFC104" in result.stdout
    assert shop.git("diff") == ""


def test_the_documented_configuration_stops_a_real_commit(shop, hooks):
    page = (CHECKOUT / "docs/pre-commit.md").read_text()
    configuration = page.split("```yaml\n")[1].split("```")[0]
    repo = os.path.relpath(hooks.path, shop.path)  # as try-repo spells it, to share its install
    configuration = configuration.replace("/path/to/flowlint", repo)
    configuration = configuration.replace("COMMIT", hooks.git("rev-parse", "HEAD"))
    assert shop.run(sys.executable, "-m", "pre_commit", "install").returncode == 0
    shop.commit({".pre-commit-config.yaml": configuration})

    shop.stage({"store.py": FILES["store.py"].replace("email", "card")})
    result = shop.run("git", "commit", "-m", "Leak")
    assert result.returncode == 1
    assert "IFC101" in result.stdout
