-- A finding says why, and what the site's journal has to do with it.

ALTER TABLE results.findings ADD COLUMN cause VARCHAR;
ALTER TABLE results.findings ADD COLUMN suggested_rule VARCHAR;
ALTER TABLE results.findings ADD COLUMN event VARCHAR;
ALTER TABLE results.findings ADD COLUMN acknowledged_by VARCHAR;

COMMENT ON COLUMN results.findings.kind IS 'underperformance, improvement, anemometer_shift, setting_change, sensor_fault, derating, icing, downtime or data_gap.';
COMMENT ON COLUMN results.findings.cause IS 'pitch, rotor_speed, power_limit, yaw, time_of_day, sector, heat, rotor (the turbine, for no reason that shows), anemometer or unknown; NULL where none applies.';
COMMENT ON COLUMN results.findings.suggested_rule IS 'For a pattern that looks ordered, the operating_rules entry of site.toml that would declare it.';
COMMENT ON COLUMN results.findings.event IS 'The name of the entry in the site''s journal near which it began.';
COMMENT ON COLUMN results.findings.acknowledged_by IS 'The name of the note that acknowledges it; NULL if none does, or it has grown since.';
