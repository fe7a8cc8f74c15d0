"""From a planner's files to an instance, and from a planner's table to a roster."""
