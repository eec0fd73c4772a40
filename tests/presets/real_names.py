"""Looks up the dotted patterns of the presets in the libraries that they describe."""

import builtins
import functools
import importlib
import importlib.util
import inspect
import re
import typing
from fnmatch import fnmatchcase

DEEPEST_WILDCARD = 4

# An attribute that exists, but only on instances, so that nothing more is known of it.
INSTANCE_ATTRIBUTE = object()


def is_installed(package):
    return importlib.util.find_spec(package) is not None


def resolve(pattern, classes):
    """Yields each object that the pattern names. `classes` gives the class of some attributes."""
    for name, class_name in classes.items():
        if pattern.startswith(f"{name}."):
            yield from resolve(class_name + pattern.removeprefix(name), {})
    first, *rest = pattern.split(".")
    yield from _walk(getattr(builtins, first, None) or importlib.import_module(first), rest)


def _walk(owner, segments, depth=0):
    if not segments:
        yield owner
        return
    segment, *rest = segments
    names = _members(owner) if "*" in segment else [segment]
    for name in names:
        if fnmatchcase(name, segment) and (member := _member(owner, name)) is not None:
            yield from _walk(member, rest)
    # A leading `*` also matches dots.
    if segment.startswith("*") and inspect.ismodule(owner) and depth < DEEPEST_WILDCARD:
        for name in names:
            if _is_submodule(member := vars(owner).get(name), owner):
                yield from _walk(member, segments, depth + 1)


def _is_submodule(member, owner):
    return inspect.ismodule(member) and member.__name__.startswith(f"{owner.__name__}.")


def _members(owner):
    assigned = _instance_attributes(owner) if inspect.isclass(owner) else ()
    return sorted(name for name in {*dir(owner), *assigned} if name[0] != "_")


def _member(owner, name):
    if inspect.ismodule(owner):
        try:
            return getattr(owner, name)
        except AttributeError:
            try:
                return importlib.import_module(f"{owner.__name__}.{name}")
            except ImportError:
                return None
    if (
        not inspect.isclass(owner)
        and (getter := _getter(owner))
        and (result := _result_class(getter))
    ):
        return _member(result, name)
    if not inspect.isclass(owner):
        return _member(type(owner), name)
    if any(name in vars(base) for base in owner.__mro__):
        member = getattr(owner, name)
        return INSTANCE_ATTRIBUTE if member is None else member
    return INSTANCE_ATTRIBUTE if name in _instance_attributes(owner) else None


def _getter(attribute):
    for holder in ("fget", "func", "wrapped"):
        if hasattr(type(attribute), "__get__") and inspect.isfunction(
            getter := getattr(attribute, holder, None)
        ):
            return getter
    return None


def _result_class(function):
    try:
        result = typing.get_type_hints(function).get("return")
    except NameError:  # the clients of OpenAI and Anthropic import these when they are used
        package = function.__module__.partition(".")[0]
        resources = importlib.import_module(f"{package}.resources.{function.__name__}")
        result = getattr(resources, function.__annotations__["return"])
    return result if inspect.isclass(result) else None


@functools.cache
def _instance_attributes(cls):
    names = set()
    for base in cls.__mro__:
        names.update(inspect.get_annotations(base))
        try:
            names.update(
                re.findall(r"\bself\.(\w+)(?=(?:, [\w.]+)* ?[=:])", inspect.getsource(base))
            )
        except (OSError, TypeError):  # written in C
            continue
    return names


def accepts(function, argument):
    """Whether a call can give `function` this position, or a keyword that fits this pattern."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:  # written in C, with no signature to compare with
        return True
    except TypeError:
        return False
    if parameters and parameters[0].name == "self":
        del parameters[0]
    if argument in ("self", "*"):
        return True
    kinds = [parameter.kind for parameter in parameters]
    if isinstance(argument, int):
        positional = sum(kind < inspect.Parameter.VAR_POSITIONAL for kind in kinds)
        return argument < positional or inspect.Parameter.VAR_POSITIONAL in kinds
    if any(fnmatchcase(parameter.name, argument) for parameter in parameters):
        return True
    # `**options` would accept any name, so it counts only where the signature says nothing else.
    return inspect.Parameter.VAR_KEYWORD in kinds and (
        inspect.Parameter.VAR_POSITIONAL in kinds or len(kinds) == 1
    )
