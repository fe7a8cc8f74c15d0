"""CSV files and workbooks to rows of text under a header."""
