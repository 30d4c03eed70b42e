"""From the monthly tables to what needs attention."""
