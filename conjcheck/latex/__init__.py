"""TeX's tokens, macros and counters, and a paper's outline."""
