"""The ground state of free bosons on a ring."""

from dataclasses import dataclass

from ..._support.public import public
from .gas import checked_ring


@public
@dataclass(frozen=True, kw_only=True)
class Condensate:
    """`n` bosons at rest on a ring of this `length`, with c = 0. Only `quench` takes it."""

    n: int
    length: float

    @property
    def density(self) -> float:
        """N/L."""
        return self.n / self.length

    @property
    def energy(self) -> float:
        """0, before the quench."""
        return 0.0


@public
def condensate(*, n: int, length: float | None = None) -> Condensate:
    """The ground state of `n` free bosons, to `quench` from. The length defaults to `n`.

    Examples
    --------
    >>> condensate(n=10).density
    1.0
    """
    n, length = checked_ring(n, length)
    return Condensate(n=n, length=length)
