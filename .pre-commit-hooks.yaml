- id: conjcheck
  name: conjcheck
  description: Check the formulas of LaTeX, Markdown and notebook files.
  entry: conjcheck audit --out .conjcheck_cache/report
  language: python
  files: \.(tex|md|qmd|ipynb)$
  require_serial: true
