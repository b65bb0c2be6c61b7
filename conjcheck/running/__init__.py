"""Workers, clusters, the journal and budgets."""
