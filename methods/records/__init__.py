"""What every method works on: readings, turbines, the calendar, air and alarms."""
