"""The steps of a run, joining the warehouse to the methods."""
