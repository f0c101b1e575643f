"""Defaults that a subclass of a dataclass sets by plain assignment.

`population = 100` makes a new default only with both an annotation and `@dataclass`. Without either, Python's
inherited `__init__` would overwrite it with the old default, in silence.
"""

import dataclasses
import functools
import inspect
from typing import Any


def assigned_defaults(kind: type) -> dict[str, Any]:
    """The fields of `kind` whose class attribute is not the default that the dataclass knows, with that attribute."""
    assigned = {}
    for field in dataclasses.fields(kind):
        value = inspect.getattr_static(kind, field.name, dataclasses.MISSING)
        if isinstance(value, dataclasses.Field):
            value = value.default
        if value is not dataclasses.MISSING and value is not field.default and not inspect.isdatadescriptor(value):
            assigned[field.name] = value
    return assigned


def honour_assigned_defaults(kind: Any) -> None:
    """Make `kind.__init__` use them. Call it once the class is complete, that is after any decorator."""
    assigned = assigned_defaults(kind)
    if not assigned or hasattr(vars(kind).get("__init__"), "assigned_defaults"):
        return
    initialise = kind.__init__
    inherited = {field.name: field.default for field in dataclasses.fields(kind)}

    @functools.wraps(initialise)
    def with_assigned_defaults(self: Any, *args: Any, **kwargs: Any) -> None:
        signature = inspect.signature(initialise)
        given = {*signature.bind_partial(self, *args).arguments, *kwargs}
        left = {name: value for name, value in assigned.items() if name not in given}
        accepted = {name: value for name, value in left.items() if name in signature.parameters}
        initialise(self, *args, **kwargs, **accepted)
        # A hand-written __init__ takes no such argument, and leaves the field at the inherited default.
        for name in left.keys() - accepted.keys():
            if getattr(self, name) is inherited[name]:
                setattr(self, name, left[name])

    vars(with_assigned_defaults)["assigned_defaults"] = True
    kind.__init__ = with_assigned_defaults
