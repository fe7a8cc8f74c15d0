"""Bus driver rostering by column generation and search."""

__version__ = "0.1.0"
