"""Formulas as text: reading them, printing them and evaluating them. Text is never run as code."""
