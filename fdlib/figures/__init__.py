"""The one way to draw a filter: scenes and views as plain data, and their matplotlib marks.

`fdlib.plot` draws with these, and `fdlib.book` makes them public.
"""

__all__: list[str] = []
