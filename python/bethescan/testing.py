"""Test that a rule for growing a tree reaches every state exactly once.

This module needs Hypothesis, of the extra ``testing``. A state is an ascending tuple of quantum
numbers, and ``k_index`` is its momentum relative to the seed, in units of 2π/L.

Examples
--------
>>> from hypothesis import given
>>> from bethescan import Tree
>>> @given(seeds(bound=3))
... def test_my_rule(seed):
...     check_tree(Tree(seed).children, seed, bound=4)
>>> test_my_rule()
"""

import itertools
import math
from collections import deque
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ._lattice import lattice
from ._lattice.tree import Node
from ._support import checks, extras

if TYPE_CHECKING:
    from hypothesis import strategies as st
else:
    st = extras.require("hypothesis.strategies", extra="testing")

__all__ = ["check_tree", "seeds", "states_within", "targets"]

_MAX_STATES = 2_000_000


def seeds(*, max_particles: int = 4, bound: float = 4) -> st.SearchStrategy[Node]:
    """A strategy for seeds of 1 to `max_particles` quantum numbers, with all |I| <= bound.

    Trees need no physics, so integers and half-odd integers come with counts of either parity.
    """
    max_particles = checks.integer("max_particles", max_particles, high=lattice.MAX_PARTICLES)
    bound = checks.real("bound", bound, low=0.5)
    lattices = [
        _states(offset, _sites(bound, offset, largest=0), min_size=1, max_size=max_particles)
        for offset in (0.0, 0.5)
    ]
    return st.one_of(lattices)


def targets(
    seed: ArrayLike, *, bound: float, k_index: int | None = None
) -> st.SearchStrategy[Node]:
    """A strategy for the states of `states_within`, even where they are too many to list.

    Raises
    ------
    ValueError
        If no state within the bound has that `k_index`.
    """
    root, offset, sites = _lattice(seed, bound)
    states = _states(offset, sites, min_size=len(root), max_size=len(root))
    if k_index is None:
        return states
    total = sum(root) + lattice.k_index(k_index)
    lowest, highest = sites[0] + offset, sites[-1] + offset
    spread = len(root) * (len(root) - 1) / 2
    if not len(root) * lowest + spread <= total <= len(root) * highest - spread:
        raise ValueError(f"no state with all |I| <= {bound:g} has k_index {k_index}")
    return st.builds(
        lambda state, order: _shifted(state, total, order, lowest, highest),
        states,
        st.permutations(range(len(root))),
    )


def states_within(seed: ArrayLike, *, bound: float, k_index: int | None = None) -> list[Node]:
    """List by brute force the states of the seed's size and parity with all |I| <= bound.

    With `k_index`, only those of that momentum relative to the seed.
    """
    root, offset, sites = _lattice(seed, bound)
    if math.comb(len(sites), len(root)) > _MAX_STATES:
        raise ValueError(f"bound = {bound:g} admits over {_MAX_STATES:,} states: lower it")
    states = itertools.combinations([site + offset for site in sites], len(root))
    if k_index is None:
        return list(states)
    total = sum(root) + lattice.k_index(k_index)
    return [state for state in states if sum(state) == total]


def check_tree(
    children: Callable[[Node], Iterable[ArrayLike]],
    seed: ArrayLike,
    *,
    bound: float,
    k_index: int | None = None,
) -> None:
    """Check that `children`, starting from the seed, reaches every state exactly once.

    Parameters
    ----------
    children
        Takes a state and returns its children, each with its quantum numbers in any order.
    seed
        The root: distinct numbers, all integers or all half-odd integers.
    bound
        Only states with all |I| <= bound are checked, and only those are followed.
    k_index
        Require only the states of this momentum. Others may be reached, but not twice.

    Raises
    ------
    AssertionError
        Naming a state reached twice and both its parents, a state that was missed, or a child
        that is no state.
    """
    if not callable(children):
        raise TypeError(f"children must be a function of a node, not {type(children).__name__}")
    required = states_within(seed, bound=bound, k_index=k_index)
    root, offset, _ = _lattice(seed, bound)
    parents: dict[Node, Node | None] = {root: None}
    # Breadth first, so that the fault reported is the one nearest the seed.
    waiting = deque([root])
    while waiting:
        node = waiting.popleft()
        for numbers in children(node):
            child = _valid_child(numbers, node, offset)
            if max(map(abs, child)) > bound:
                continue
            if child in parents:
                first = "as the seed" if child == root else f"from {parents[child]}"
                raise AssertionError(f"{child} is reached twice: {first} and from {node}")
            parents[child] = node
            waiting.append(child)
    if missed := [state for state in required if state not in parents]:
        nearest = min(missed, key=lambda state: math.dist(state, root))
        raise AssertionError(
            f"{nearest} is never reached from the seed {root}: "
            f"{len(missed)} of {len(required)} states are missed"
        )


def _lattice(seed: ArrayLike, bound: float) -> tuple[Node, float, range]:
    """Return the checked seed, what its numbers exceed their sites by, and the sites in bound."""
    numbers = lattice.number_list("seed", seed)
    offset = 0.5 if numbers[0] % 1 else 0.0
    lattice.sites("seed", numbers, offset, "throughout")
    root = tuple(numbers.tolist())
    return root, offset, _sites(bound, offset, largest=max(map(abs, root)))


def _sites(bound: float, offset: float, *, largest: float) -> range:
    first, last = lattice.window(bound, offset, largest)
    return range(first, last + 1)


def _states(
    offset: float, sites: range, *, min_size: int, max_size: int
) -> st.SearchStrategy[Node]:
    chosen = st.sets(st.integers(sites[0], sites[-1]), min_size=min_size, max_size=max_size)
    return chosen.map(lambda occupied: tuple(site + offset for site in sorted(occupied)))


def _shifted(state: Node, total: float, order: list[int], lowest: float, highest: float) -> Node:
    """Slide particles in the given order, each as far as it can go, until they add to `total`."""
    walled = [lowest - 1, *state, highest + 1]
    missing = total - sum(state)
    while missing:
        for index in order:
            left, here, right = walled[index : index + 3]
            walled[index + 1] = min(max(here + missing, left + 1), right - 1)
            missing -= walled[index + 1] - here
    return tuple(walled[1:-1])


def _valid_child(numbers: ArrayLike, parent: Node, offset: float) -> Node:
    try:
        child = lattice.number_list("its numbers", numbers)
        if len(child) != len(parent):
            raise ValueError(f"it needs {len(parent)} numbers")
        lattice.sites("its numbers", child, offset, "like the seed's")
    except (TypeError, ValueError) as error:
        raise AssertionError(f"the child {numbers!r} of {parent} is no state: {error}") from None
    return tuple(child.tolist())
