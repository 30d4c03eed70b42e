"""Power-curve models behind one interface."""
