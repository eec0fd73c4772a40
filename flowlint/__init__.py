"""flowlint: a linter for information flow in Python.

The names in `__all__` are the public API. Each is imported on first use, so that importing the
package costs nothing.
"""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from flowlint.api.functions import check_paths, check_source, get_labels
    from flowlint.api.project import Project
    from flowlint.policy.errors import PolicyError
    from flowlint.policy.loading import load_policy
    from flowlint.policy.model import Policy
    from flowlint.report.model import Finding, PortFlow, Step, VariableLabel

__version__ = "0.1.0"

__all__ = [
    "Finding",
    "Policy",
    "PolicyError",
    "PortFlow",
    "Project",
    "Step",
    "VariableLabel",
    "check_paths",
    "check_source",
    "get_labels",
    "load_policy",
]

_HOMES = {
    "Finding": "report.model",
    "Policy": "policy.model",
    "PolicyError": "policy.errors",
    "PortFlow": "report.model",
    "Project": "api.project",
    "Step": "report.model",
    "VariableLabel": "report.model",
    "check_paths": "api.functions",
    "check_source": "api.functions",
    "get_labels": "api.functions",
    "load_policy": "policy.loading",
}

if not TYPE_CHECKING:  # hidden from type checkers, so that they still catch a misspelt name

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'flowlint' has no attribute {name!r}")
        from importlib import import_module

        return getattr(import_module(f"flowlint.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
