"""A file, or a comparison of several, as one page of HTML."""
