"""Tables of duties, as operators keep them."""
