SELECT turbine, chosen FROM models WHERE stage = 'assess';
