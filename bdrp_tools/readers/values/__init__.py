"""One cell of text to a value: dates, times, amounts and names."""
