"""From a mask straight to integer coefficients, which goes beyond sections 5.3.1 and 8.2.1."""
