"""The whole farm's energy: at the turbines, at the meter, and without any loss."""
