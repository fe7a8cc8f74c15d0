"""What serves only the paper's GA. The steps that the default shares with it are one folder up."""
