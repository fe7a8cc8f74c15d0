"""The compiled part of annealing. `epoch` is its loop, and the others are the steps and their arrays."""
