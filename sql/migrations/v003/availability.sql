COMMENT ON COLUMN results.availability.production_availability IS 'energy_kwh over potential_kwh; NULL if unknown_loss_hours exceed 1 % of the available and unavailable hours.';
