"""A calendar for each driver."""
