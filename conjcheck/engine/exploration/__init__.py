"""Attacking a claim at points that are built from its conditions. `stages.py` lists the ways."""
