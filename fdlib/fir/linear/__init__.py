"""Linear-phase designs by sampling, least squares and windows (sections 3.1 and 3.2)."""
