"""Explorers: controls, the function that they drive, and their form on a web page."""

from ... import moved

moved.forward(__name__, store="website.page.store")
