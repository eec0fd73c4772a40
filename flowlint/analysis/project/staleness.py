"""Tells the questions whose answers an edit cannot have changed from those to be asked again."""

from __future__ import annotations

from collections.abc import Iterable

from flowlint.analysis.project.edits import Edit
from flowlint.analysis.project.facts import ProjectFacts, Question
from flowlint.analysis.project.modules import split

_ABOUT_A_NAME = {"global_name", "is_static", "module_member", "attribute", "imported"}
_ABOUT_A_CLASS = {"is_plain_member", "class_facts", "member_names"}


def doubtful(questions: Iterable[Question], edit: Edit, facts: ProjectFacts) -> list[Question]:
    """For an edit that is not sweeping, and has left `facts.background` as it was.

    A topic that is not named here is always in doubt.
    """
    names = edit.globals | edit.members
    # An annotation may go through aliases, which are not followed here.
    members = names | facts.classes.hinted_names
    classes = set(edit.classes)
    for cls in edit.classes:
        classes.update(facts.classes.descendants(cls))
    found = []
    for question in questions:
        topic = question[0]
        if topic == "member":
            is_doubtful = question[1] in classes or question[2] in members
        elif topic in _ABOUT_A_NAME:
            is_doubtful = question[-1] in names
        elif topic in _ABOUT_A_CLASS:
            is_doubtful = question[1] in classes
        elif topic == "function":
            is_doubtful = question[1] in edit.units or (
                bool(classes) and _owner(question[1]) in classes
            )
        elif topic in ("overriders", "orders_after"):
            is_doubtful = bool(edit.rebased or edit.members) or question[2] in names
        else:
            is_doubtful = True
        if is_doubtful:
            found.append(question)
    return found


def _owner(unit: str) -> str:
    module, name = split(unit)
    return f"{module}:{name.rpartition('.')[0]}"
