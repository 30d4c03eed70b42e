"""Before-and-after tests as the flow and `windvitals compare` both run them, without Prefect."""
