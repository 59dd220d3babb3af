"""The state in which a condensate ends up after the repulsion is switched on."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import expit, gammaln, logsumexp

from ...._support import checks
from ...._support.arrays import Floats
from ...._support.panels import Panels
from ...._support.public import public
from .filling import Filling
from .gas import Description, InfiniteGas

_COUPLING_RANGE = (1e-4, 1e6)
"""Of c/density. The series lengthens below, and the panels multiply above."""


@dataclass(frozen=True)
class _Settings:
    """The tuning numbers of the panels that hold the filling."""

    reach: float = 1e10
    """The rapidities beyond x hold a share of about c/x of the energy."""
    panel_tolerance: float = 1e-12
    most_panels: int = 80
    """Panels are halved until they miss less than that. The cost grows as their number cubed."""


SETTINGS = _Settings()


@public
@dataclass(frozen=True, kw_only=True)
class QuenchedCondensate(InfiniteGas):
    """The stationary state after a quench from c = 0. Get one from `quenched_condensate`.

    Attributes
    ----------
    c, density, energy_density, g2
        As for `YangYang`.
    """

    c: float
    density: float
    energy_density: float
    g2: float

    def _solve(self) -> Filling:
        return _stationary_filling(self.c, self.density)

    def _describe(self) -> Description:
        parameters = {"c": self.c, "density": self.density}
        return Description(
            parameters={"ensemble": "quenched condensate"} | parameters,
            name="after a quench from the condensate",
            driving=parameters,
            rapidity_tail=(self.c * self.density) ** 2,
        )


@public
def quenched_condensate(*, c: float, density: float) -> QuenchedCondensate:
    """The state to which an ideal condensate relaxes at the coupling c (De Nardis et al., 2014).

    Its rapidity distribution falls as (c·density)²/2πλ⁴. c/density may lie between 1e-4 and 1e6.

    Examples
    --------
    >>> round(quenched_condensate(c=4.0, density=1.0).energy_density, 6)
    4.0
    """
    c, density = checks.coupling(c), checks.positive("density", density)
    checks.real("density", density, low=1e-30, high=1e30)
    checks.real("c/density", c / density, low=_COUPLING_RANGE[0], high=_COUPLING_RANGE[1])
    filling = _stationary_filling(c, density)
    energy = filling.energy_density()
    return QuenchedCondensate(c=c, density=density, energy_density=energy, g2=filling.g2)


def _stationary_filling(c: float, density: float) -> Filling:
    gamma = c / density
    filling = partial(_at_unit_density, gamma)
    edge = min(2 * math.sqrt(gamma), 2.0)
    panels = Panels.graded(
        end=SETTINGS.reach * max(gamma, edge), focus=edge, finest=min(gamma, 1.0) / 2
    )
    panels = panels.resolving(filling, SETTINGS.panel_tolerance, SETTINGS.most_panels).mirrored()
    return Filling(c, Panels(density * panels.edges), filling(panels.nodes))


def _at_unit_density(gamma: float, x: Floats) -> Floats:
    """ρ/ρ_h = 4π I_{1−iy}(z) I_{1+iy}(z)/(γ y sinh πy), with y = 2x/c and z = 4/√γ.

    The product of the Bessel functions is summed as its power series, whose terms are positive.
    """
    squares = (2 * x / gamma) ** 2
    k = np.arange(int(8 / math.sqrt(gamma)) + 30)[:, None]
    terms = (k + 2) * math.log(4 / gamma) + gammaln(2 * k + 3) - gammaln(k + 3) - gammaln(k + 1)
    terms = terms - np.cumsum(np.log((k + 1) ** 2 + squares), axis=0)
    filling: Floats = expit(logsumexp(terms, axis=0) - np.log(squares))
    return filling
