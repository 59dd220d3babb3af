"""The trees of de Klerk and Caux (2023), which need no physics."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._support import checks, text
from .._support.arrays import Sites
from .._support.public import public
from . import lattice

Node = tuple[float, ...]

_MAX_DISTANCE = 10**8
_MAX_PATH_NUMBERS = 10**7


@public
@dataclass(frozen=True, init=False, repr=False)
class Tree:
    """A tree that holds every set of quantum numbers exactly once.

    Parameters
    ----------
    seed
        The root: distinct numbers, all integers or all half-odd integers.
    rule
        "stepwise" (SWS) or "leapwise" (LWS).
    k_index
        With a momentum relative to the seed, the momentum-preserving (-MP) tree. It holds
        every state of that momentum, and the states on the way to them.

    Examples
    --------
    >>> Tree([-1, 0, 1], rule="stepwise").children([-1, 0, 1])
    [(-1.0, 0.0, 2.0), (-2.0, 0.0, 1.0)]
    """

    seed: Node
    rule: str
    k_index: int | None

    def __init__(
        self, seed: ArrayLike, *, rule: str = "leapwise", k_index: int | None = None
    ) -> None:
        vars(self).update(
            seed=tuple(lattice.number_list("seed", seed).tolist()),
            rule=checks.choice("rule", rule, ("leapwise", "stepwise")),
            k_index=None if k_index is None else lattice.k_index(k_index),
        )
        self._sites("seed", self.seed)

    def children(self, node: ArrayLike) -> list[Node]:
        """The children of a node."""
        return list(map(self._node, self._tree.children(self._sites("node", node))))

    def parent(self, node: ArrayLike) -> Node | None:
        """The parent of a node, or None for the seed."""
        parent = self._tree.parent(self._sites("node", node))
        return None if parent is None else self._node(parent)

    def path(self, node: ArrayLike) -> list[Node]:
        """The nodes that lead to a node: the seed first, the node last."""
        sites = self._sites("node", node, max_distance=_MAX_PATH_NUMBERS // len(self.seed))
        return list(map(self._node, self._tree.path(sites)))

    def walk(self, *, bound: float) -> Iterator[Node]:
        """Lazily, every node with all |I| <= bound, parents before their children."""
        window = lattice.window(bound, self._offset, max(map(abs, self.seed)))
        return map(self._node, self._tree.walk(window))

    def __getstate__(self) -> dict[str, object]:
        return {"seed": self.seed, "rule": self.rule, "k_index": self.k_index}

    def __repr__(self) -> str:
        name = "LWS" if self.rule == "leapwise" else "SWS"
        target = "" if self.k_index is None else f"-MP at k_index {self.k_index}"
        return f"Tree: {name}{target}, from the seed\n{text.site_row(self.seed)}"

    @property
    def _offset(self) -> float:
        return 0.5 if self.seed[0] % 1 else 0.0

    @cached_property
    def _tree(self) -> _core.Tree:
        return _core.Tree(self._sites("seed", self.seed), self.rule == "leapwise", self.k_index)

    def _node(self, sites: Sequence[int]) -> Node:
        offset = self._offset
        return tuple(site + offset for site in sites)

    def _sites(self, name: str, node: ArrayLike, max_distance: int = _MAX_DISTANCE) -> Sites:
        numbers = lattice.number_list(name, node)
        if len(numbers) != len(self.seed):
            raise ValueError(f"wrong count: a node needs {len(self.seed)} numbers, as the seed has")
        if np.abs(numbers - self.seed).sum() > max_distance:
            raise ValueError(f"the node is too far from the seed: over {max_distance:,} steps")
        return lattice.sites(name, numbers, self._offset, "throughout this tree")
