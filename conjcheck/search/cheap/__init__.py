"""Formulas on NumPy arrays: many points at once, so that the judge sees only the doubtful."""
