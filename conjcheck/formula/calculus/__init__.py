"""The nodes that bind a variable: sums, products, integrals and derivatives."""
