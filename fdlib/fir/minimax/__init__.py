"""Linear-phase designs that minimize the peak error, and their relatives (sections 3.3 and 3.4)."""

from .flat import MaximallyFlatFIR, maximally_flat
from .parks_mcclellan import EquirippleFIR, RemezStep, remez
from .programming import BoundedFIR, linear_program
from .quarter_turn import remez_differentiator, remez_hilbert
from .reweighted import ReweightedFIR, lawson, least_pth
from .shortest import equiripple_estimate
from .shortest import shortest_equiripple as shortest_equiripple
from .smooth_passband import ZolotarevFIR, zolotarev

__all__ = [
    "BoundedFIR", "EquirippleFIR", "MaximallyFlatFIR", "RemezStep", "ReweightedFIR", "ZolotarevFIR",
    "equiripple_estimate", "lawson", "least_pth", "linear_program", "maximally_flat",
    "remez", "remez_differentiator", "remez_hilbert", "zolotarev",
]  # fmt: skip
