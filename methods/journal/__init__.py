"""What the site's journal says about the findings."""
