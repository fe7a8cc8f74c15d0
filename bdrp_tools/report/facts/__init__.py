"""What is true of a roster, worked out once for every format."""
