SELECT DISTINCT kind, first_time, last_time FROM touched WHERE first_time IS NOT NULL;
