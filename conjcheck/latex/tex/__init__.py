"""As much of TeX as it takes to see what a source prints: macros, conditionals and files."""
