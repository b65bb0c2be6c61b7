"""The paper's statements, a file for each topic.

`br(z)` is [z] and `cu(z)` is {z}. `s` is q^(1/2), and `n_` is n'. `put`, `swap` and `omit` count
from 1, as the paper does; Python's own `z[k]` counts from 0.
"""
