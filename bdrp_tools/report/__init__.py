"""Files and rosters as people and other programs read them: text, tables, a page, calendars."""
