"""Carries out what `[[models]]` say about a call."""

from __future__ import annotations

from flowlint.analysis.domain import traces
from flowlint.analysis.domain.values import (
    CONTENT,
    FUNCTION,
    INSTANCE,
    LENGTH,
    NOTHING,
    OUTSIDE,
    Obj,
    Value,
    constant,
    derived,
    join,
    mix,
    noted,
)
from flowlint.analysis.interpreter import (
    arranging,
    calls,
    definitions,
    dispatchers,
    doubts,
    error_handlers,
    exceptions,
    generators,
    guessing,
    heap,
    holdings,
    items,
    iteration,
    library,
    merging,
    named_classes,
    operands,
    streams,
    views,
)
from flowlint.analysis.interpreter.arguments import Arguments, Call
from flowlint.analysis.interpreter.library import mappings
from flowlint.analysis.interpreter.run import Run, Unreachable
from flowlint.analysis.rules.matches import Matches
from flowlint.policy.model import Callback, CallModel, Operand

_NEVER_RETURNS = ("typing.NoReturn", "typing.Never")


def apply(
    run: Run, name: str, matches: Matches, given: Arguments, instance: Value | None
) -> Value | None:
    """The call's result, or None if no model applies. `instance` is what a constructor fills."""
    plain = Call(given)
    models = [
        model
        for model in matches.models
        if all(operands.holds(run, condition, plain) is not False for condition in model.when)
    ]
    if not models:
        return None
    site = given.site
    returns = next((model.returns for model in models if model.returns), None)
    if returns and returns.startswith(named_classes.PREFIX):
        return named_classes.made_by(run, name, returns.removeprefix(named_classes.PREFIX), given)
    if returns in _NEVER_RETURNS:
        for model in models if run.atoms.any and not run.catcher.handles else ():
            if model.raises and (quoted := _quoted(run, model, plain)).bits:
                error_handlers.hand_over_abort(run, model.raises, derived(quoted), given)
        raised = "SystemExit" if name.endswith(("exit", "quit")) else name
        error = heap.new(run, OUTSIDE, raised + "()", site, {})
        exceptions.throw(run, run.state, mix(error, guessing.passed_labels(run, given)))
        raise Unreachable
    is_described = any(m.flows is not None or m.stores is not None or m.calls for m in models)
    registers = [model.decorates for model in models if model.decorates is not None]
    for operand in registers:
        handler = operands.evaluate(run, plain, operand)
        if handler is not None:
            definitions.register(run, handler, matches.decorated, given)
    if not is_described and not returns and not registers:
        return None
    result = instance or _new_result(run, name, returns, site)
    if not is_described:
        is_inherited = given.receiver and all(map(_is_an_instance, given.receiver.refs))
        is_overruled = instance or (returns and not is_inherited)
        known = None if is_overruled else library.call(run, name, matches, given)
        labels = guessing.passed_labels(run, given)
        guessing.note_failure(run, matches, given, labels)
        if returns and given.keywords and not (known or instance):
            guessing.keep_keywords(run, result, given, run.step(traces.GUESS, site, name))
        return known or mix(result, labels)
    exceptions.may_stumble(run, site)
    transfer = _Transfer(run, given, result, name, matches.decorated if registers else [])
    for model in models:
        transfer.carry_out(model)
    return transfer.result()


def _is_an_instance(obj: Obj) -> bool:
    return [view.kind for view in views.known(obj)] == [INSTANCE]


def fail_quoting(run: Run, name: str, matches: Matches, given: Arguments) -> None:
    """The call may raise an error that shows these arguments, whatever its result is cleared of."""
    plain = Call(given)
    for model in matches.models:
        if model.quotes and all(operands.holds(run, c, plain) is not False for c in model.when):
            quoted = _quoted(run, model, plain)
            if quoted.bits:
                carried = noted(
                    doubts.gathered(run, quoted), run.step(traces.MODEL, given.site, name)
                )
                exceptions.may_fail(
                    run, model.raises or "Exception", quoted, given.site, carried=carried
                )


def _quoted(run: Run, model: CallModel, call: Call) -> Value:
    found = [operands.evaluate(run, call, operand) for operand in model.quotes]
    return holdings.deep_all(run, [each for each in found if each is not None])


def _new_result(run: Run, name: str, returns: str | None, site: int) -> Value:
    if returns in iteration.KINDS:
        return heap.new(run, iteration.KINDS[returns], returns, site, {LENGTH: derived(NOTHING)})
    if returns in ("str", "bytes", "int", "float", "bool"):
        return derived(NOTHING)
    if returns is None:
        return guessing.result_object(run, name, site)
    return Value(0, (heap.allocate(run, OUTSIDE, returns + "()", site, None),))


def _waits_for_self(run: Run, obj: Obj) -> bool:
    """A plain function with a `self` gets that from the library, as a bound Celery task does."""
    if obj.kind != FUNCTION:
        return False
    function = run.function(obj.what)
    return not function.takes_self and function.parameter_names[:1] == ("self",)


class _Transfer:
    def __init__(
        self, run: Run, given: Arguments, made: Value, name: str, places: list[int]
    ) -> None:
        self.run = run
        self.places = places  # of a function that the call decorates
        self.site = given.site
        self.call = Call(given, result=made)
        self.made = made
        self.same = NOTHING  # the objects that the result is said to be
        self.step = run.step(traces.MODEL, given.site, name)

    def result(self) -> Value:
        return mix(self.same, self.made) if self.same.refs else self.made

    def carry_out(self, model: CallModel) -> None:
        run = self.run
        is_certain = all(operands.holds(run, condition, self.call) for condition in model.when)
        for source, target in model.stores or ():
            value = operands.evaluate(run, self.call, source)
            if value is not None:
                self._put(target, noted(value, self.step), is_same=True, is_certain=is_certain)
        for source, target in model.flows or ():
            value = operands.evaluate(run, self.call, source)
            if value is not None:
                labels = derived(holdings.deep(run, value), step=self.step)
                self._put(target, labels, is_same=False, is_certain=False)
        for callback in model.calls:
            self._call_back(callback)

    def _put(self, target: Operand, value: Value, is_same: bool, is_certain: bool) -> None:
        run, site = self.run, self.site
        if not target.path:
            if target.roots == ("return",):
                if is_same:
                    self.same = join(self.same, value)
                else:
                    self.made = mix(self.made, value)
                return
            for holder in operands.select_any(run, self.call, target.roots):
                labels, own = derived(holdings.deep(run, value)), streams.among(run, [holder])
                streams.write(run, own, labels, site)
                if own.refs != holder.refs or not labels.bits:
                    heap.store(run, holder, CONTENT, labels, site)
                for obj in heap.objects(holder):
                    arranging.forget_length(run, obj, run.controlling(value))
            return
        if not is_same:
            value = heap.opaque(run, value, site, target.path)
        kind, key = target.path[-1]
        for root in operands.select_any(run, self.call, target.roots):
            holder = operands.follow(run, root, target.path[:-1], site)
            if kind == "elements":
                arranging.append(run, holder, value, site, run.controlling(value))
            elif kind == "item":
                items.put(run, holder, constant(key), value, site)
            elif is_certain:
                heap.store(run, holder, key, value, site)
            else:
                heap.store(run, holder, key, join(value, heap.load(run, holder, key)), site)

    def _call_back(self, callback: Callback) -> None:
        run = self.run
        function = operands.evaluate(run, self.call, callback.function)
        if callback.function.path:
            for holder in operands.select_any(run, self.call, callback.function.roots):
                dispatchers.note(run, holder, self.call.arguments.values())
        if function is None or not heap.objects(function):
            return

        def call_back() -> Value:
            given = self._arguments(callback)
            if all(_waits_for_self(run, ref) for ref in function.refs):
                given.positional.insert(0, heap.opaque(run, NOTHING, self.site, "self"))
            if self.places and not given.values():
                given.keywords = definitions.fields_as_places(run, function, self.places, self.site)
            if self.places and not run.is_sparing:  # its result may be used anywhere
                run.frame.decorator_site = self.site
            result = calls.call(run, function, given)
            return generators.as_supplied(run, result, self.site) if self.places else result

        def call_and_store() -> Value:
            result = merging.perhaps(run, call_back)
            if callback.result is not None:
                self._put(callback.result, result, is_same=True, is_certain=False)
            return result

        is_immediate = callback.result is not None and not callback.result.path
        result = call_and_store()
        if not is_immediate:
            generators.later(run, self.site, call_and_store, result)

    def _arguments(self, callback: Callback) -> Arguments:
        run, site, own = self.run, self.site, self.call.arguments
        given = Arguments(site, [])
        for operand in callback.arguments:
            if str(operand.roots[0]).endswith(":"):
                self._add_rest(given, operand)
            elif (value := operands.evaluate(run, self.call, operand)) is not None:
                given.positional.append(value)
        if callback.star is not None and str(callback.star.roots[0]).endswith(":"):
            self._add_rest(given, callback.star)
        elif callback.star is not None:
            star = operands.evaluate(run, self.call, callback.star)
            listed = None if star is None else iteration.listed_items(run, star)
            given.positional += listed or ()
            given.star = star if listed is None else None
        if callback.keywords is not None and callback.keywords.roots == ("*",):
            given.keywords, given.more_keywords = dict(own.keywords), own.more_keywords
        elif (
            callback.keywords is not None
            and (mapping := operands.evaluate(run, self.call, callback.keywords)) is not None
        ):
            mappings.spread(run, given, mapping)
        return given

    def _add_rest(self, given: Arguments, operand: Operand) -> None:
        own = self.call.arguments
        rest = own.positional[int(str(operand.roots[0])[:-1]) :]
        given.positional += [
            operands.follow(self.run, each, operand.path, self.site) for each in rest
        ]
        given.star = own.star
