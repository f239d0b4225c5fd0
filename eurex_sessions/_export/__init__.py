"""Tables written out for programs, calendars and browsers."""
