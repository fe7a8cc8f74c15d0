"""From results to text, tables, pages and calendars."""
