"""A roster as a workbook."""
