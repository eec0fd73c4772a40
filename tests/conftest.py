import pytest


@pytest.fixture(scope="session", autouse=True)
def _private_cache(tmp_path_factory):
    """Keep every test, and every process that one starts, out of the user's real cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("FLOWLINT_CACHE_DIR", str(tmp_path_factory.mktemp("flowlint-cache")))
        yield
