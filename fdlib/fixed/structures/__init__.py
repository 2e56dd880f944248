"""Each structure as a function from a filter to a graph of real weights (sections 5.2, 8.1).

A structure only says how its nodes are joined. Scaling, quantization, simulation and noise
analysis are the same for all.
"""
