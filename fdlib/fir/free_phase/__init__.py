"""Designs that give up linear phase: minimum phase and complex approximation (chapter 4)."""
