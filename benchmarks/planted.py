"""Plants a leak across three files of Django, Flask and requests, and checks flowlint's trace.

    python benchmarks/planted.py WORK_FOLDER [PACKAGE ...] [--install checkout|wheel|git]

Each package is copied to a temporary folder and checked, cold, under its policy in `policies/`.
With `wheel` or `git`, flowlint is first installed from the checkout into a new environment.
"""

import argparse
import json
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from harness import FLOWLINT, REPOSITORY, measure, scratch_project, source_of, virtual_environment


class Plant(NamedTuple):
    port: str
    files: tuple[str, str, str]  # where the secret is read, passed on and logged
    before: str  # the start of the line above which it is read
    secret: str


PLANTS = {
    "django": Plant(
        "password",
        ("django/contrib/auth/backends.py", "django/utils/text.py", "django/utils/log.py"),
        "        if username is None:",
        "password",
    ),
    "flask": Plant(
        "signing_key",
        ("flask/sessions.py", "flask/helpers.py", "flask/logging.py"),
        "        keys.append(app.secret_key)",
        "app.secret_key",
    ),
    "requests": Plant(
        "password",
        ("requests/auth.py", "requests/utils.py", "requests/hooks.py"),
        '        r.headers["Authorization"] = _basic_auth_str(',
        "self.password",
    ),
}
PASSING_ON = """

def note_attempt(kind, **details):
    from {module} import write_note

    write_note({{"kind": kind, "text": ", ".join(f"{{k}}={{v}}" for k, v in details.items())}})
"""
LOGGING = """

def write_note(note):
    import logging

    logger = logging.getLogger(__name__)
    logger.debug("an attempt of kind %s", note["kind"])
    logger.info("details: %s", note["text"])
"""


def module_of(file):
    return file.removesuffix(".py").replace("/", ".")


def append(file, text):
    """Returns the number of the last line."""
    whole = file.read_text(encoding="utf-8") + text
    file.write_text(whole, encoding="utf-8")
    return whole.count("\n")


def plant_leak(root, plant):
    """Returns the places, as (file, line), that a right trace goes through, in order."""
    first, second, third = plant.files
    above, anchor, below = (root / first).read_text(encoding="utf-8").partition("\n" + plant.before)
    if not anchor:
        sys.exit(f"{first} no longer has the line `{plant.before.strip()}`")
    indent = plant.before.removesuffix(plant.before.lstrip())
    above += f"\n{indent}from {module_of(second)} import note_attempt"
    above += f'\n{indent}note_attempt("sign-in", given={plant.secret})'
    (root / first).write_text(above + anchor + below, encoding="utf-8")
    return [
        (first, above.count("\n") + 1),
        (second, append(root / second, PASSING_ON.format(module=module_of(third)))),
        (third, append(root / third, LOGGING)),
    ]


def verdict(findings, plant, places):

    at_call = [each for each in findings if (each["path"], each["line"]) == places[0]]
    if [(each["code"], each["from"], each["to"]) for each in at_call] != [
        ("IFC101", plant.port, "log")
    ]:
        return "missed"
    steps = [(step["path"], step["line"]) for step in at_call[0]["trace"]]
    remaining = iter(steps)
    is_right = all(place in remaining for place in places) and steps[-1] == places[-1]
    return "found, right trace" if is_right else f"found, wrong trace: {steps}"


def install(way, work):
    """The command that runs flowlint."""
    if way == "checkout":
        return FLOWLINT
    requirement = f"git+{REPOSITORY.as_uri()}"
    if way == "wheel":
        shutil.rmtree(work / "wheel", ignore_errors=True)
        build = ("pip", "wheel", "--quiet", "--no-deps", "--wheel-dir", work / "wheel", REPOSITORY)
        subprocess.run([sys.executable, "-m", *build], check=True)
        [requirement] = (work / "wheel").glob("*.whl")
    folder = virtual_environment(work / f"from-{way}", requirement)
    check_packaging(folder)
    return (folder / "flowlint",)


def check_packaging(bin_folder):
    """Presets, models and explain pages are data, which a build can leave out unnoticed."""
    [installed] = bin_folder.parent.glob("lib/*/site-packages/flowlint")
    listing = ["git", "ls-tree", "-r", "--name-only", "HEAD"]
    tracked = subprocess.check_output(listing, cwd=REPOSITORY / "flowlint", text=True).splitlines()
    if missing := [name for name in tracked if not (installed / name).exists()]:
        sys.exit(f"not packaged: {', '.join(missing)}")
    with scratch_project() as root:
        for arguments in (("explain", "IFC101"), ("presets", "injection")):
            if not measure([bin_folder / "flowlint", *arguments], root).output:
                sys.exit(f"`flowlint {' '.join(arguments)}` printed nothing")


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("work", type=lambda text: Path(text).resolve(), metavar="WORK_FOLDER")
    parser.add_argument("packages", nargs="*", default=list(PLANTS))
    parser.add_argument("--install", choices=("checkout", "wheel", "git"), default="checkout")
    parser.add_argument("--verbose", action="store_true", help="list the findings too")
    args = parser.parse_args()
    if unknown := set(args.packages) - PLANTS.keys():
        parser.error(f"there is no policy for {', '.join(sorted(unknown))}")
    command = (*install(args.install, args.work), "check", "--format", "json")
    print("| package | planted leak | findings in all | time | peak memory |\n|" + " --- |" * 5)
    failed = False
    for package in args.packages:
        with scratch_project(source_of(package, args.work)) as root:
            policy = Path(__file__).with_name("policies") / f"{package}.toml"
            shutil.copy(policy, root / "flowlint.toml")
            places = plant_leak(root, PLANTS[package])
            run = measure(command, root)
        findings = json.loads(run.output)["findings"]
        result = verdict(findings, PLANTS[package], places)
        failed |= result != "found, right trace"
        cells = package, result, len(findings), f"{run.seconds:.1f} s", f"{run.mebibytes:.0f} MiB"
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
        for each in findings if args.verbose else ():
            print("{path}:{line}: {code} {message}".format(**each), file=sys.stderr)
            for step in each["trace"]:
                print("    {path}:{line}: {note}".format(**step), file=sys.stderr)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
