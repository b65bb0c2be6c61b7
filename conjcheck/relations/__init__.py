"""What a claim's body yields, taken apart into single comparisons."""
