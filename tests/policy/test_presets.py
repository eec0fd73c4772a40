import pytest

from flowlint.policy.errors import PolicyError
from flowlint.policy.loading import DEFAULT_PRESETS, load_policy, preset_names, preset_text


@pytest.fixture
def small_presets(ship):
    ship(
        "secrets.toml",
        """
        [interfaces.secret-logs]
        guarantee = "secret -/-> log"
        [ports]
        secret = "getpass.getpass()"
        log = "print(*)"
        [[models]]
        call = "theirs"
        """,
    )
    ship("privacy.toml", 'presets = ["secrets"]\n[ports]\nlog = ["print(*)", "track(*)"]')
    ship(
        "injection/a.toml",
        """
        # Opening words.

        [interfaces.sql-injection]
        guarantee = "request -/-> sql"

        [ports]
        # About requests.
        request = ["flask.request"]  # trailing
        sql = [
            "?.execute(0)"  # no comma, here
        ]
        """,
    )
    ship(
        "injection/b.toml",
        """
        # About Django.
        [ports]
        request = "django.request"
        sql = [{ at = "raw(0)", except = "x" },]
        empty = []
        # Last words.

        # About quoting.
        [[declassify]]
        through = "quote"
        """,
    )


def patterns(policy):
    return {name: [p.selector.pattern for p in port.places] for name, port in policy.ports.items()}


def meaning(policy):
    def unplaced(selectors):
        return [selector.text for selector in selectors]

    return (
        set(policy.rules),
        {n: {(p.selector.text, *p[1:]) for p in port.places} for n, port in policy.ports.items()},
        [(unplaced(d.selectors), d.substrings, d.when, d.targets) for d in policy.declassifiers],
        [model._replace(position=None) for model in policy.call_models],
        [(unplaced(model.selectors), *model[2:]) for model in policy.name_models],
    )


@pytest.mark.parametrize("name", preset_names())
def test_the_text_of_a_shipped_preset_means_the_same_as_a_policy(load, name):
    assert meaning(load(preset_text(name))) == meaning(load("", presets=[name]))


@pytest.mark.usefixtures("small_presets")
class TestMerging:
    def test_names(self):
        assert preset_names() == ("injection", "privacy", "secrets")

    def test_defaults_stand_in_only_without_a_file(self, tmp_path):
        assert load_policy(tmp_path).presets == DEFAULT_PRESETS
        assert load_policy(tmp_path, presets=["injection"]).presets == ("injection",)
        (tmp_path / "flowlint.toml").write_text("")
        assert load_policy(tmp_path).presets == ()

    def test_given_presets_are_added_once(self, load):
        policy = load('presets = "secrets"', presets=["injection", "secrets"])
        assert policy.presets == ("secrets", "injection")

    def test_a_preset_may_need_another_and_repeat_its_places(self, load):
        assert patterns(load('presets = "privacy"'))["log"] == ["print", "track"]

    def test_the_user_adds_to_a_preset_and_comes_first(self, load):
        policy = load("""
            presets = ["secrets"]
            interfaces.mine.guarantee = "card -/-> log"
            ports.log = "audit(*)"
            models = [{ call = "mine" }]
        """)
        assert patterns(policy)["log"] == ["audit", "print"]
        assert [rule.interface for rule in policy.rules] == ["mine", "secret-logs"]
        assert [model.patterns for model in policy.call_models] == [("mine",), ("theirs",)]
        assert {n: (p.from_preset, p.position[1:]) for n, p in policy.ports.items()} == {
            "card": (False, (2, None)),
            "log": (True, (2, None)),
            "secret": (True, (0, "secrets")),
        }

    @pytest.mark.parametrize("name", ["sql-injection", "sql_injection"])
    def test_disabling_keeps_the_ports(self, load, name):
        policy = load(f'presets = "injection"\ndisable = ["{name}"]')
        assert (policy.interfaces, policy.rules) == ({}, ())
        assert patterns(policy)["sql"] == ["?.execute", "raw"]

    def test_a_folder_is_joined_with_its_comments(self, load):
        text = preset_text("injection")
        assert meaning(load(text)) == meaning(load('presets = "injection"'))
        assert text.startswith("# Opening words.\n")
        for comment in ("requests", "trailing", "no comma", "Django", "Last words", "quoting"):
            assert text.count(comment) == 1

    def test_the_digest_follows_the_policy_and_its_presets(self, load, ship):
        text = 'presets = "secrets"'
        digests = [load(text).digest, load(f"#\n{text}").digest]
        assert load(text).digest == digests[0]
        digests.append(load(text, presets=["injection"]).digest)
        ship("secrets.toml", "")
        assert len({*digests, load(text).digest}) == 4

    @pytest.mark.parametrize(
        ("text", "cause"),
        [
            ('presets = [\n"secret", # !\n]', "unknown preset `secret`; did you mean `secrets`?"),
            ('presets = "injection/a" # !', "unknown preset"),
            ('presets = "injection"\ndisable = "sql-injektion" # !', "mean `sql-injection`?"),
            ('presets = "secrets"\n[interfaces.secret-logs] # !', "preset `secrets` already has"),
        ],
    )
    def test_mistakes(self, rejected, text, cause):
        assert cause in rejected(text)

    def test_an_unknown_preset_from_the_caller_blames_no_file(self, load):
        with pytest.raises(PolicyError, match=r"^unknown preset `xyz`; the choices are injection"):
            load("", presets=["xyz"])

    def test_a_mistake_in_a_preset_has_its_line(self, load, ship):
        ship("injection/c.toml", '[ports]\nsql = [\n"f(",\n]')
        with pytest.raises(PolicyError, match=r"c\.toml:3: bad selector"):
            load('presets = "injection"')
