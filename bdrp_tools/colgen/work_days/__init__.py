"""Which drivers work on which days, where days off must come together.

That rule often costs a driver, and weekly pricing does not see it across a week's end. Here a column is
only a driver's work days, which keep it exactly, and pools of like drivers share out the duties.
"""
