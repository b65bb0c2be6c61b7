"""Convergence, series, integrals and derivatives of plain callables."""
