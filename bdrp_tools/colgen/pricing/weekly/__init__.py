"""Pricing by a dynamic program over each week.

`layout` says which rules the tables enforce, and `weeks` fills a table for each week. `period` joins
the weeks, with `paths` and `knapsack`, into a lower bound. `beam` follows the tables under every rule
to find legal schedules, and `pricer` runs all this for a class.
"""
