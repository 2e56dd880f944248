"""Explorers: controls, and the function that they drive."""

from ... import moved

moved.forward(__name__, markup="website.page.markup", store="website.page.store")
