"""Proofs for all values. A finder proposes a certificate, and the checker alone accepts it."""
