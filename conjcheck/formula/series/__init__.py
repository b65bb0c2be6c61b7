"""Formulas as formal power series: their expansion, and the notation that speaks of it."""
