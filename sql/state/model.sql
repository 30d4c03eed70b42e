SELECT model FROM models WHERE turbine IS NOT DISTINCT FROM $turbine AND stage = $stage;
