"""Linear-phase designs by sampling, least squares and windows (sections 3.1 and 3.2)."""

from ... import moved

moved.forward(__name__, toeplitz="...numerics.toeplitz")
