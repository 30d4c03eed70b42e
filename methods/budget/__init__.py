"""The farm against its budget, and its yield in the long term."""
