"""Designs without linear phase (chapter 4)."""

__all__: list[str] = []
