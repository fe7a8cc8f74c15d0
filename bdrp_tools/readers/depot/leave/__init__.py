"""Who is away when, from a list or a wall chart."""
