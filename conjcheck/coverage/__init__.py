"""Which statements and equations of a LaTeX paper have a claim."""
