-- The records carry all that explains a finding.

ALTER TABLE labels ADD COLUMN rotor_speed_rpm DOUBLE;
ALTER TABLE results.records ADD COLUMN rotor_speed_rpm DOUBLE;
ALTER TABLE results.records ADD COLUMN nacelle_direction_deg DOUBLE;
ALTER TABLE results.records ADD COLUMN wind_speed_std_ms DOUBLE;

COMMENT ON COLUMN results.records.rotor_speed_rpm IS 'Rotor speed.';
COMMENT ON COLUMN results.records.nacelle_direction_deg IS 'The direction in which the nacelle points, by the turbine''s own north.';
COMMENT ON COLUMN results.records.wind_speed_std_ms IS 'Standard deviation of the wind speed within the record.';
