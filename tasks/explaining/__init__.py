"""The steps that add causes, dates and evidence to the findings."""
