"""What this app gives the map: the formulas that move things onto it, and the control-point bank."""

import numpy as np

from maps.systems import Move, register_mover
from transforms.geodesy.arrays import Complexes
from transforms.geodesy.catalogue import SYSTEMS
from transforms.geodesy.transformer import Transformer
from transforms.mapping import bank  # noqa: F401 - registers its overlay


def _mover(source: str, target: str) -> Move | None:
    if source not in SYSTEMS or target not in SYSTEMS:
        return None
    exact = Transformer(SYSTEMS[source], SYSTEMS[target])
    # Near a zone's edge the global correction of "1965" ends, and the formulas alone must do.
    plain = Transformer(*(SYSTEMS[name.replace("1965/", "1965m/")] for name in (source, target)))

    def move(places: Complexes) -> Complexes:
        given = 1j * places.conj()  # Geodesy has X + iY, with X north.
        result = exact.attempt(given)
        if (missed := ~np.isfinite(result)).any():
            result[missed] = plain.attempt(given[missed])
        return 1j * result.conj()

    return move


register_mover(_mover)
