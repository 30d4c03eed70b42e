SELECT turbine, model FROM models WHERE stage = $stage;
