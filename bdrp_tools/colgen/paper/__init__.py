"""What serves only the paper's presets of column generation, `ga1` and `ga2`."""
