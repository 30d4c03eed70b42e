"""What a run takes in: exports, their checks, and the site's turbines."""
