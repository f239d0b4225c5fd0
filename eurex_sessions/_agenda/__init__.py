"""What is out of the ordinary: the events behind the agenda, the HTML page and the calendars."""
