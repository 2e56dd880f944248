"""IIR filters fitted directly to a response (sections 7.4 and 7.5)."""

__all__: list[str] = []
