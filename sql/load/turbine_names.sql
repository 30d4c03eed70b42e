SELECT turbine_id, key, name FROM turbine_names ORDER BY turbine_id;
