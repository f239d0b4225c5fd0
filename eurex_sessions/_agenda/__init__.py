"""The events behind the agenda, the HTML page and the calendars: holidays, expiries, changes of hours and so on."""
