"""Linear-phase designs that minimize the peak error, and their relatives (sections 3.3 and 3.4)."""
