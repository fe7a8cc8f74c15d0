"""The benchmark: `make bench`. It is no part of the installed package."""
