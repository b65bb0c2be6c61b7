"""From claims to results: planning, checking, shrinking and the workers that do it."""
