"""Notation for more than numbers: quantifiers, predicates, permutations and matrices."""
