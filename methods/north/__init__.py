"""Where north is, from the wakes between turbines whose positions are known."""
