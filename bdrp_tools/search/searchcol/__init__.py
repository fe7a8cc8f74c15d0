"""SearchCol: column generation and a search, in turn."""
