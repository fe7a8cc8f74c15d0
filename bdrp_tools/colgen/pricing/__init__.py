"""The subproblem (15)-(27): for each class, a floor under its best schedule, and good legal ones.

`layout` says which rules the tables hold, and `weeks` fills a table for each week. `period` joins
the weeks, with `paths` and `knapsack`. `dive` follows the tables under every rule, and `pricer`
runs all this for each class.
"""
