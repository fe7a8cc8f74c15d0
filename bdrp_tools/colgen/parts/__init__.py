"""The parts of a round in which our default and the paper's variants differ. `variants` picks them."""
