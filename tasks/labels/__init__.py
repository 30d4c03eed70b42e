"""The parts of a job of the analysis `filters`."""
