"""What a run gives out: tables, the report and events."""
