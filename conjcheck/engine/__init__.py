"""Planning a claim's checks, judging each point, and the verdict."""
