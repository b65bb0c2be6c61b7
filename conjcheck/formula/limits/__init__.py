"""Limits: found from a series or by SymPy, and believed only if values nearby bear them out."""
