"""Linear-phase designs that need no iteration (sections 3.1 and 3.2)."""

__all__: list[str] = []
