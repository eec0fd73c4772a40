"""Named tuples, dataclasses and namespaces."""

from __future__ import annotations

from typing import TYPE_CHECKING

from flowlint.analysis.domain.values import (
    ANY_ATTRIBUTE,
    CLASS,
    FACTORY,
    FUNCTION,
    INPUT,
    INSTANCE,
    NOT_CONSTANT,
    NOTHING,
    OUTSIDE,
    SET,
    SPECIAL,
    TEXTS,
    TRUE,
    TUPLE,
    Value,
    constant,
    constant_of,
    derived,
    join,
    present,
)
from flowlint.analysis.interpreter import (
    arranging,
    attribute_writes,
    attributes,
    classes,
    guessing,
    heap,
    holdings,
    items,
    iteration,
    operands,
    special_methods,
    truth,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.library import copying, mappings, sets
from flowlint.analysis.interpreter.run import Run
from flowlint.source import ir

if TYPE_CHECKING:
    from flowlint.analysis.interpreter.library import Function, Method

NAMED_TUPLE = "named tuple"
_NAMES = "[names]"
_DEFAULTS = "[defaults]"
_MODEL_PACKAGES = ("pydantic", "sqlmodel")
_OPTIONS_THAT_KEEP_FIELDS = {"mode", "exclude_none", "exclude_unset", "exclude_defaults"}


def _named_tuple_type(run: Run, given: Arguments) -> Value | None:
    described = given.get(1, "field_names") or NOTHING
    spelled = constant_of(described)
    if isinstance(spelled, str):
        names = spelled.replace(",", " ").split()
    else:
        listed = iteration.listed_items(run, described) or [NOTHING]
        names = [
            constant_of(
                (iteration.listed_items(run, each) or [each])[0] if heap.objects(each) else each
            )
            for each in listed
        ]
    if any(name is NOT_CONSTANT for name in names):
        return None
    record = {_NAMES: constant(tuple(names)), _DEFAULTS: given.keywords.get("defaults", NOTHING)}
    return heap.new(run, SPECIAL, NAMED_TUPLE, given.site, record)


def _names(run: Run, value: Value) -> tuple[str, ...]:
    for ref in heap.objects(value):
        cls = ref.what if ref.kind == INSTANCE else _class_of_a_source(run, value)
        if cls and run.cls(cls).facts.fields:
            return run.cls(cls).facts.fields
        for names in heap.fields(run, ref).get(_NAMES, NOTHING).refs:
            if isinstance(names.what, tuple):
                return names.what
    return ()


def fill_named_tuple(run: Run, instance: Value, kind: Value, given: Arguments) -> None:
    names = _names(run, kind)
    values = []
    for name in names:
        supplied = operands.select(run, Call(given, names), name)
        if not supplied or not given.is_fixed:
            supplied.append(
                iteration.elements(run, heap.load(run, kind, _DEFAULTS), given.site).each
            )
        values.append(supplied[0] if len(supplied) == 1 else iteration.of_list(run, supplied).each)
    record = {**arranging.sequence_record(run, values), **dict(zip(names, values, strict=True))}
    for field, value in {**record, _NAMES: constant(names)}.items():
        heap.store(run, instance, field, value, given.site)


def make_named_tuple(run: Run, kind: Value, given: Arguments) -> Value:
    instance = heap.new(run, TUPLE, "tuple", given.site, {})
    fill_named_tuple(run, instance, kind, given)
    return instance


def _replaced(run: Run, original: Value, given: Arguments) -> Value | None:
    names = _names(run, original)
    if not names or not given.is_fixed:
        return None
    result = copying.copied(run, original, given.site, 1)
    for name, value in given.keywords.items():
        attribute_writes.store_attribute(run, result, name, value, given.site)
        if name in names and present(heap.load(run, result, (0,))).refs:
            heap.store(run, result, (names.index(name),), value, given.site)
    special_methods.call(run, result, "__post_init__", [], given.site)
    return result


def _as_dict(run: Run, record: Value, given: Arguments, depth: int = 1) -> Value | None:
    names = _names(run, record)
    if not names:
        return None
    result = mappings.empty(run, given.site, tag=(depth, names))
    for name in names:
        value = attributes.load_attribute(run, record, name, given.site)
        is_nested = depth > 1 and all(ref.kind == INSTANCE for ref in value.refs)
        nested = _as_dict(run, value, given, depth - 1) if is_nested else None
        items.put(run, result, constant(name), nested or value, given.site)
    return result


def _is_a_model(run: Run, value: Value, kind: int = INSTANCE) -> bool:
    if len(value.refs) != 1 or value.refs[0].kind != kind:
        return False
    return _is_a_model_class(run, value.refs[0].what)


def _is_a_model_class(run: Run, cls: str) -> bool:
    return any(each.startswith(_MODEL_PACKAGES) for each in run.cls(cls).facts.outside_bases)


def _class_of_a_source(run: Run, value: Value) -> str | None:
    """A parameter that a library fills has just its hint's fields, unless that is configured."""
    obj = value.refs[0] if len(value.refs) == 1 else None
    if obj is None or obj.home != INPUT or len(obj.key) != 1 or len(obj.views or ()) != 1:
        return None
    if not holdings.deep(run, value).bits & run.atoms.ports:
        return None
    kind, cls, *_ = views.known(obj)[0] if views.known(obj) else (None, "")
    if kind != INSTANCE or not _is_a_model_class(run, cls):
        return None
    facts = run.cls(cls).facts
    is_configured = any(run.member(cls, name).facts.owner for name in ("model_config", "Config"))
    is_a_root = not {"root", "__root__"}.isdisjoint(facts.fields)
    return None if is_configured or facts.has_options or is_a_root else cls


def _constructed(run: Run, cls: Value, given: Arguments) -> Value | None:
    """A model whose fields are set as they are given."""
    if not _is_a_model(run, cls, CLASS):
        return None
    name = cls.refs[0].what
    model = classes.blank(run, cls, name, given.site)
    no_places = run.rules.match(())
    classes.initialise_as_library(run, model, name, given.on(None), no_places, may_validate=False)
    return model


def _validated(run: Run, cls: Value, given: Arguments) -> Value | None:
    fields = given.get(0, "obj")
    if fields is None or not _is_a_model(run, cls, CLASS):
        return None
    if any(ref.kind == INSTANCE or ref.home == INPUT for ref in fields.refs):
        return None  # it may have them as attributes
    spread = Arguments(given.site, [])
    mappings.spread(run, spread, fields)
    return classes.instantiate(run, cls, cls.refs[0].what, spread)


def _dumped(run: Run, model: Value, given: Arguments) -> Value | None:
    """A pydantic model as a dictionary, unless the options may rename or change its fields."""
    options = given.keywords.keys() - _OPTIONS_THAT_KEEP_FIELDS
    is_a_model = _is_a_model(run, model) or _class_of_a_source(run, model)
    if not is_a_model or options - {"exclude", "include"} or not given.is_fixed:
        return None
    result = _as_dict(run, model, given, 4)
    included = sets.listed_members(run, given.keywords.get("include", NOTHING))
    kept = [constant_of(each) for each in included or ()]
    if result and kept and NOT_CONSTANT not in kept:
        for left_out in [each for each in _names(run, model) if each not in kept]:
            arranging.remove(run, result, constant(left_out))
    excluded = heap.only(given.keywords.get("exclude", NOTHING))
    if result and excluded and excluded.kind == SET and items.length_of(run, excluded):
        for name in truth.members(run, excluded):
            if isinstance(constant_of(name), str):
                arranging.remove(run, result, name)
    return result


def _dumped_as_text(run: Run, model: Value, given: Arguments) -> Value | None:
    chosen = {name: value for name, value in given.keywords.items() if name != "indent"}
    if not given.is_fixed or not chosen.keys() & {"exclude", "include"}:
        return None
    fields = _dumped(run, model, Arguments(given.site, [], chosen))
    return fields and derived(holdings.deep(run, fields), TEXTS)


def _copied_model(run: Run, model: Value, given: Arguments) -> Value | None:
    if not _is_a_model(run, model):
        return None
    result = copying.copied(run, model, given.site, 1)
    update = given.keywords.get("update", NOTHING)
    for key, value, is_certain in mappings.entries(run, update, given.site)[0]:
        name = constant_of(key) if isinstance(constant_of(key), str) else ANY_ATTRIBUTE
        old = NOTHING if is_certain else present(heap.load(run, result, name))
        heap.store(run, result, name, join(old, value), given.site)
    return result


def _as_tuple(run: Run, given: Arguments) -> Value | None:
    record = given.get(0) or NOTHING
    values = [
        attributes.load_attribute(run, record, name, given.site) for name in _names(run, record)
    ]
    return iteration.sequence(run, "tuple", values, given.site) if values else None


def _field(run: Run, given: Arguments) -> Value:
    fields = {"default": classes.DEFAULT, "default_factory": FACTORY, "factory": FACTORY}
    record = {fields[name]: value for name, value in given.keywords.items() if name in fields}
    if constant_of(given.keywords.get("init", TRUE)) is False:
        record["[not in init]"] = TRUE
    if _is_hidden(run, given):
        record[classes.NOT_SHOWN] = TRUE
    return heap.new(run, SPECIAL, "field", given.site, record)


def _is_hidden(run: Run, field: Arguments) -> bool:
    """By `repr=False`, or by a function for it that gives a constant."""
    how = field.keywords.get("repr", TRUE)
    if len(how.refs) != 1 or how.refs[0].kind != FUNCTION:
        return constant_of(how) is False
    function = run.function(how.refs[0].what)
    return all(node[0] == ir.RETURN and node[1][0] == ir.CONSTANT for node in function.unit.body)


def _field_of_a_model(run: Run, given: Arguments) -> Value | None:
    if not _is_hidden(run, given):
        return None
    field = guessing.by_guessing(run, "pydantic.Field", run.rules.match(()), given)
    heap.write(run, field.refs[0], classes.NOT_SHOWN, TRUE)
    return field


def _namespace(run: Run, given: Arguments) -> Value:
    record = dict(given.keywords)
    if given.more_keywords is not None:
        for key, value, _ in mappings.entries(run, given.more_keywords, given.site)[0]:
            name = constant_of(key) if isinstance(constant_of(key), str) else ANY_ATTRIBUTE
            record[name] = join(record.get(name, NOTHING), value)
    return heap.new(run, OUTSIDE, "types.SimpleNamespace()", given.site, record)


FUNCTIONS: dict[str, Function] = {
    "collections.namedtuple": _named_tuple_type,
    "typing.NamedTuple": _named_tuple_type,
    **dict.fromkeys(("dataclasses.field", "attrs.field", "attr.field", "attr.ib"), _field),
    **dict.fromkeys(
        ("dataclasses.replace", "copy.replace", "attrs.evolve", "attr.evolve"),
        lambda run, given: _replaced(run, given.get(0) or NOTHING, given),
    ),
    **dict.fromkeys(
        ("dataclasses.asdict", "attrs.asdict", "attr.asdict"),
        lambda run, given: _as_dict(run, given.get(0) or NOTHING, given, 4),
    ),
    "pydantic.Field": _field_of_a_model,
    "dataclasses.astuple": _as_tuple,
    "types.SimpleNamespace": _namespace,
    "argparse.Namespace": _namespace,
}
METHODS: dict[str, Method] = {
    "_replace": _replaced,
    "_asdict": _as_dict,
    "model_dump": _dumped,
    "dict": _dumped,
    "model_dump_json": _dumped_as_text,
    "model_copy": _copied_model,
    "copy": lambda *call: _copied_model(*call) or mappings.copy(*call),
    "model_validate": _validated,
    "model_validate_json": _validated,
    "parse_obj": _validated,
    "model_construct": _constructed,
}
