"""The definitions, carried out literally on sets, and small random inputs to try them on."""

from itertools import chain, combinations, product

import networkx as nx
from hypothesis import settings
from hypothesis import strategies as st

from flowlint.theory import FlowRelation, Interface

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=100)


def subsets(items):
    items = sorted(items)
    every = chain.from_iterable(combinations(items, size) for size in range(len(items) + 1))
    return map(frozenset, every)


def proper_pairs(ports, targets):
    return [(a, b) for a in sorted(ports) for b in sorted(targets) if a != b]


def closed(pairs):
    """The transitive closure, without pairs (v, v)."""
    return frozenset(nx.transitive_closure(nx.DiGraph(list(pairs)), reflexive=None).edges) - {
        (a, a) for a, _ in pairs
    }


def is_transitive(pairs):
    return all((a, d) in pairs for a, b in pairs for c, d in pairs if b == c and a != d)


def all_relations(ports, targets, forbidden=()):
    allowed = set(proper_pairs(ports, targets)) - set(forbidden)
    return [pairs for pairs in subsets(allowed) if is_transitive(pairs)]


def maxima(sets):
    found = []
    for each in sorted(set(sets), key=len, reverse=True):
        if not any(each <= other for other in found):
            found.append(each)
    return set(found)


def flows(relation):
    return frozenset((a, b) for a, b in relation.pairs if a != b)


def joint_flows(owners):
    """The closure for each choice of one maximal relation from each (ports, targets, forbidden)."""
    choices = product(*(maxima(all_relations(*owner)) for owner in owners))
    return [closed(frozenset().union(*choice)) for choice in choices]


def possible_flows(parts, environment=None):
    owners = [(part.ports, part.outputs, part.guarantee) for part in parts]
    if environment:
        owners.append((environment.ports, environment.inputs, environment.assume))
    return frozenset().union(*joint_flows(owners))


def some(items, **sizes):
    items = sorted(items)
    return st.frozensets(st.sampled_from(items), **sizes) if items else st.just(frozenset())


@st.composite
def relations(draw, max_ports=7):
    ports = "abcdefghij"[: draw(st.integers(0, max_ports))]
    targets = set(ports) - draw(some(ports))
    steps = draw(some(proper_pairs(ports, targets), max_size=12))
    return FlowRelation.closure(list(ports), targets, steps)


@st.composite
def layered_relations(draw):
    """Sources and targets only, which is where the completion has most to add."""
    links = [pair for pair in product("abcd", "wxyz") if draw(st.integers(0, 2))]
    return FlowRelation.closure(list("abcdwxyz"), list("wxyz"), links)


@st.composite
def interfaces(draw, inputs=None, outputs=None, name="component", max_assumed=4):
    if outputs is None:
        outputs = draw(some("wxy", min_size=1))
        inputs = draw(some("abc", max_size=4 - len(outputs)))
    ports = inputs | outputs
    return Interface(
        inputs,
        outputs,
        assume=draw(some(proper_pairs(ports, inputs), max_size=max_assumed)),
        guarantee=[pair for pair in proper_pairs(ports, outputs) if draw(st.booleans())],
        properties=draw(some(proper_pairs(ports, outputs), max_size=2)),
        name=name,
    )


@st.composite
def systems(draw, min_parts=2, max_parts=3, free="ij", max_inputs=2):
    """Parts with no output in common, which read each other's outputs and the `free` ports."""
    count = draw(st.integers(min_parts, max_parts))
    outputs = [draw(some(letters, min_size=1)) for letters in ("ab", "cd", "ef", "gh")[:count]]
    everything = frozenset(free).union(*outputs)
    return [
        draw(
            interfaces(
                draw(some(everything - own, min_size=1, max_size=max_inputs)),
                own,
                name=f"part{number}",
                max_assumed=2,
            )
        )
        for number, own in enumerate(outputs)
    ]


@st.composite
def wholes(draw, parts):
    """An interface over the ports of `parts`, with some outputs left internal."""
    outputs = frozenset().union(*(part.outputs for part in parts))
    inputs = frozenset().union(*(part.inputs for part in parts)) - outputs
    return draw(interfaces(inputs, draw(some(outputs, min_size=1, max_size=3)), name="whole"))


@st.composite
def refinements(draw, original):
    extra = draw(interfaces(original.inputs, original.outputs))
    return Interface(
        original.inputs,
        original.outputs,
        assume=draw(some(original.assume)),
        guarantee=original.guarantee | extra.guarantee,
        properties=original.properties | extra.properties,
        name=original.name,
    )
