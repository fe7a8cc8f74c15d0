"""What a spreadsheet shows of a workbook, in each format that is read."""
