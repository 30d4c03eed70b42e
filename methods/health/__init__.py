"""Health indices, losses and findings."""
