"""Small projects on disk."""

from types import SimpleNamespace


def make_project(root, files, *, roots=None, exclude=()):
    """`files` are paths, with or without text. Returns what discovery needs of a policy."""
    for path in files:
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).write_bytes(files[path].encode() if isinstance(files, dict) else b"")
    return SimpleNamespace(root=root, roots=roots, exclude=tuple(exclude))
