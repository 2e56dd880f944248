"""Direct IIR design (sections 7.4 and 7.5), and the small tools of chapter 6."""

from ... import moved

moved.forward(__name__, newton="...numerics.newton")
