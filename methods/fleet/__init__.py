"""Each turbine against its neighbours at the same times."""
