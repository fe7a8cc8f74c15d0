"""The words that the text, the page and the workbook share."""
