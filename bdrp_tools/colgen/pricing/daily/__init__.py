"""Pricing for problems with patterns, by a dynamic program over the days.

A schedule is a path through a `graph` of states, with one of the `choices` on each day. `links` join
one duty to the next. Each side of a budget is one of the `limits`, and `plan` gives it a place: a
count in the states, a sum on the table's `axis`, or a multiplier.

`table` works backwards, and bounds the cost of the days still to come. `labels` then search forwards
under every rule. `solve` alternates the two while it tunes the multipliers, and `pricer` runs that
for a class.
"""
