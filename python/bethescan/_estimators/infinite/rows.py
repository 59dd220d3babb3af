"""The sums at each momentum of a gas, or of a mixture of gases."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from ..._measure.kernels import Kernel, Total
from ..._measure.line_shapes import LineShape
from ..._measure.mixtures import mixed
from ..._measure.sums import FINITE_SIZE, Sums, combined
from ..._support.arrays import Floats
from .line_errors import Place, line_shape, too_short
from .means import LadderMean
from .setup import InfiniteSetup
from .work import WorkDone


class MixtureRows:
    def __init__(self, setup: InfiniteSetup, work: WorkDone) -> None:
        self._setup, self.ladders = setup, list(map(LadderMean, work.ladders))
        self._places: dict[float, list[Place]] = defaultdict(list)
        for one in self.ladders:
            for row, k in enumerate(one.ladder.momenta):
                self._places[k].append((one, row))
        self.densest = [one for one in self.ladders if one.ladder.part is setup.main]

    def places(self, k: float) -> list[Place]:
        """Return the place in each gas. There is none at k = 0 for a conserved charge."""
        return self._places.get(abs(k) if self._setup.main.has_parity else k, [])

    @cached_property
    def shares(self) -> Floats:
        """For each ladder, about the share that its gas has in the results at its momenta."""
        if len(self._setup.parts) == 1:
            return np.ones(len(self.ladders))
        shares = dict.fromkeys(self.ladders, 0.0)
        for places in self._places.values():
            peaks = [one.peaks(one.sizes.best.longer)[row] + 1e-100 for one, row in places]
            parts = self._setup.rules[0] * peaks
            for (one, _), share in zip(places, parts / parts.sum(), strict=True):
                shares[one] += share / len(one.ladder.momenta)
        return np.array(list(shares.values()))

    @cached_property
    def worst_error(self) -> float:
        """The largest error of the main result, over its peak, at any momentum."""
        if len(self._setup.parts) == 1:
            return max((one.sizes.best.total for one in self.ladders), default=0.0)
        errors = []
        for one in self.densest:
            for k in one.ladder.momenta:
                found = self.plain(one.main_kernel(k), k).estimate()
                errors.append(found.error.max() / max(found.value.max() * one.tolerance(k), 1e-100))
        return float(max(errors))

    def plain(self, kernel: Kernel, k: float) -> Sums:
        """Return the sums with only those errors that every kernel has."""
        if places := self.places(k):
            return mixed(
                [one.measure(row, kernel.of_grid) for one, row in places], self._setup.rules
            )
        line, unit = self._setup.total(lambda part: part.conserved_line), kernel.of_elastic_line()
        found = Sums.of(line * unit if line else np.zeros_like(unit))
        return found.with_rounding(k).with_blocks(FINITE_SIZE, None, 0.0)

    def measure(self, kernel: Kernel, k: float) -> Sums:
        places, rules = self.places(k), self._setup.rules
        if places and isinstance(kernel, LineShape):
            return line_shape(kernel, places, rules)
        found = self.plain(kernel, k)
        for length, (one, row) in zip(rules[0], places, strict=False):
            if isinstance(kernel, Total) and (share := too_short(one, row)):
                value = one.of_longer(row, kernel.of_grid).value
                found = found.with_blocks(FINITE_SIZE, "too short", length * share * value)
        return found

    def f_sum(self, k: float) -> Sums:
        """The rule holds on every ring and in every gas, so it has no finite-size error."""
        each = [one.longer.f_sum().with_rounding(one) for one, _ in self.places(k)]
        weights = self._setup.rules[0] / self._setup.total(lambda part: part.gas.density)
        return combined(weights, each).with_blocks(FINITE_SIZE, None, 0.0)
