"""Findings in the editor."""

import shutil

import pytest
from lsprotocol import types

from tests.commands import CLEAN, IMPORTS, LEAK, POLICY, REPOSITORY, found, project, write

pytestmark = pytest.mark.asyncio(loop_scope="module")

STORE = "import probe\n\n\ndef load():\n    return probe.source()\n"
SAFE_STORE = STORE.replace("probe.source()", "1")
REPORT = "import probe\nfrom store import load\n\nprobe.sink(load())\n"


async def test_it_gives_the_findings_of_check(editor):
    shutil.copytree(REPOSITORY / "fixtures/bus/assumption_leak", editor.root, dirs_exist_ok=True)
    editor.open("flowlint.toml")
    expected = {}
    for finding in found(editor.root):
        name, _, rest = finding.partition(":")
        expected.setdefault(name, []).append(rest)
    assert expected
    for name, findings in expected.items():
        await editor.shows(name, *findings)


async def test_an_unsaved_edit_updates_other_files_until_it_is_dropped(editor):
    project(editor.root, {"store.py": SAFE_STORE, "report.py": REPORT})
    editor.open("store.py")
    await editor.shows("store.py")
    editor.type("store.py", STORE)
    [diagnostic] = await editor.shows("report.py", "4 IFC101")
    assert "secret must not flow to out" in diagnostic.message
    first, *_, last = [step.location for step in diagnostic.related_information]
    assert (first.uri, first.range.start) == (editor.uri("store.py"), types.Position(4, 11))
    assert (last.uri, last.range.start.line) == (editor.uri("report.py"), 3)
    editor.open("report.py")
    editor.close("store.py")
    await editor.shows("report.py")


async def test_a_new_file_is_checked_before_it_is_saved(editor):
    project(editor.root, {"store.py": STORE})
    editor.open("new.py", REPORT)
    await editor.shows("new.py", "4 IFC101")
    editor.close("new.py")
    await editor.shows("new.py")


async def test_columns_count_utf16_units_and_only_line_ends_end_lines(editor):
    project(editor.root, {})
    editor.open("app.py", IMPORTS + "\f\r\nx = '\u2028é😀😀'; sink(source())\r\n")
    [diagnostic] = await editor.shows("app.py", "3 IFC101")
    assert diagnostic.range.start.character == 14
    assert diagnostic.related_information[0].location.range == types.Range(
        types.Position(2, 19), types.Position(2, 27)
    )


async def test_the_last_good_version_stands_in_and_its_findings_follow_their_lines(editor):
    project(editor.root, {"store.py": SAFE_STORE, "report.py": REPORT})
    good = STORE + "probe.sink(load())\n"
    editor.open("store.py", good)
    await editor.shows("store.py", "6 IFC101")
    editor.type("store.py", "if x ==:\n    pass\n" + good)
    await editor.shows("store.py", "1 IFC901", "8 IFC101")
    [diagnostic] = await editor.shows("report.py", "4 IFC101")
    assert diagnostic.related_information[0].location.range.start.line == 6
    assert await editor.actions("store.py", 8) == {}
    editor.type("store.py", SAFE_STORE)
    await editor.shows("store.py")
    await editor.shows("report.py")


async def test_a_burst_of_edits_is_answered_for_its_last(editor):
    project(editor.root, {"app.py": CLEAN})
    editor.open("app.py")
    for blank_lines in range(100):
        editor.type("app.py", "\n" * blank_lines + LEAK)
    await editor.shows("app.py", "101 IFC101")
    answers = [p for p in editor.client.published if p.uri == editor.uri("app.py")]
    assert len(answers) < 100
    assert all(d.range.start.line == p.version - 1 for p in answers for d in p.diagnostics)


async def test_the_policy_reloads_and_its_errors_show_in_its_own_file(editor):
    project(editor.root, {"app.py": LEAK})
    editor.open("app.py")
    await editor.shows("app.py", "2 IFC101")

    write(editor.root, {"flowlint.toml": POLICY.replace("guarantee", "garantee")})
    [error] = await editor.shows("flowlint.toml", "6 None")
    assert "did you mean `guarantee`?" in error.message
    await editor.shows("app.py", "2 IFC101")

    editor.open("flowlint.toml", POLICY.replace("probe.source()", "app.missing"))
    await editor.shows("flowlint.toml", "2 IFC301")
    await editor.shows("app.py")


async def test_a_policy_that_appears_replaces_the_default_presets(editor):
    write(editor.root, {"app.py": LEAK + 'import os\nprint(os.environ["API_KEY"])\n'})
    editor.open("app.py")
    await editor.shows("app.py", "4 IFC101")
    policy = POLICY.replace("[ports", "[tool.flowlint.ports").replace("[int", "[tool.flowlint.int")
    write(editor.root, {"pyproject.toml": policy})
    await editor.shows("app.py", "2 IFC101")


async def test_a_reported_change_on_disk_is_checked(editor):
    project(editor.root, {"store.py": SAFE_STORE, "report.py": REPORT})
    editor.open("report.py")
    await editor.shows("report.py")
    [registration] = editor.client.registered[0].registrations
    assert {"globPattern": "**/*.py"} in registration.register_options["watchers"]
    write(editor.root, {"store.py": STORE})
    event = types.FileEvent(editor.uri("store.py"), types.FileChangeType.Changed)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))
    await editor.shows("report.py", "4 IFC101")


async def test_projects_in_one_workspace_stay_apart(editor):
    excluding = 'exclude = ["old.py"]\n' + POLICY
    project(editor.root / "a", {"store.py": STORE, "report.py": REPORT, "old.py": LEAK}, excluding)
    project(editor.root / "b", {"store.py": SAFE_STORE, "report.py": REPORT})
    project(editor.root / "a/inner", {"app.py": LEAK}, 'ignore = ["IFC101"]\n' + POLICY)
    quiet = ["a/old.py", "b/report.py", "a/inner/app.py"]
    for name in ["a/report.py", *quiet]:
        editor.open(name)
    await editor.shows("a/report.py", "4 IFC101")
    for name in quiet:
        await editor.shows(name)


async def test_a_workspace_folder_is_checked_with_no_file_open(editor):
    project(editor.root, {"app.py": LEAK})
    folder = [types.WorkspaceFolder(editor.root.as_uri(), "added")]
    for added, removed, expected in ((folder, [], ["2 IFC101"]), ([], folder, [])):
        event = types.WorkspaceFoldersChangeEvent(added, removed)
        params = types.DidChangeWorkspaceFoldersParams(event)
        editor.client.workspace_did_change_workspace_folders(params)
        await editor.shows("app.py", *expected)


async def test_a_project_that_is_opened_through_a_link(editor):
    project(editor.root / "real", {"app.py": CLEAN})
    (editor.root / "link").symlink_to("real")
    editor.open("link/app.py", LEAK + "x = source()\n")
    await editor.shows("link/app.py", "2 IFC101")
    assert await editor.hints("link/app.py") == [(3, 1, "[secret]")]
