"""O(g), o(g) and f ~ g: what they say, and the evidence from a series or from many scales."""
