"""From the text of a cell to a time, a number, a unit or a name."""
