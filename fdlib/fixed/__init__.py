"""Bit-true fixed-point arithmetic, structures and their analysis (chapters 5 and 8)."""

__all__: list[str] = []
