"""Bus driver rostering by column generation and search."""
