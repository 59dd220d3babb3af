"""How files and plots name the gas and its states."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..._files.record import Fields, Record
from ..._support.errors import FileFormatError
from .gas import LiebLiniger, Origin, State, is_ground_state, made_as, origin_of

MODEL = "lieb-liniger"


def state_parameters(states: Sequence[State]) -> Fields:
    """The parameters that name some states of one gas."""
    numbers = np.array([state.quantum_numbers for state in states])
    return {"model": MODEL, **vars(states[0].gas), "quantum_numbers": numbers}


def origin_fields(states: Sequence[State]) -> Fields:
    """How the states were made. If not all in one way, they count as given."""
    origin, *others = {origin_of(state) for state in states}
    return (Origin() if others else origin)._asdict()


def states_from(record: Record) -> tuple[State, ...]:
    saved, origin = record.parameters, Origin(**record.groups["origin"])
    if saved["model"] != MODEL:
        raise FileFormatError(f"the model {saved['model']!r} needs a newer bethescan")
    gas = LiebLiniger(saved["n"], saved["c"], saved["length"])
    return tuple(made_as(origin, gas, numbers) for numbers in saved["quantum_numbers"])


def caption(states: Sequence[State]) -> str:
    """Two lines for a plot's title, in which ℓ is the unit of length."""
    gas = states[0].gas
    temperature = origin_fields(states)["temperature"]
    warm = rf" at $T$ = {temperature:g} $\ell^{{-2}}$" if temperature else ""
    if len(states) > 1:
        reference = f"mean over {len(states)} states"
    elif is_ground_state(states[0]):
        reference = "ground state"
    else:
        reference = rf"state with $E/N$ = {states[0].energy / gas.n:.4g} $\ell^{{-2}}$"
    ring = rf"$N$ = {gas.n}, $L$ = {gas.length:g} $\ell$, $c$ = {gas.c:g} $\ell^{{-1}}$"
    return f"{reference}{warm}\n{ring}"
