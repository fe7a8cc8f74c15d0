"""From prices to whole rosters, so that the pots hold schedules that fit together.

`dive` fixes the master's heavy columns. `admm` needs no LP, and so serves where a master with a row
for each date would be too slow. `plan` decides which runs when, and `best` keeps their best roster.
"""
