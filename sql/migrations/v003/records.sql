-- A record says which of its signals the sensor checks did not believe.

ALTER TABLE results.records ADD COLUMN replaced_signals VARCHAR;
ALTER TABLE results.records ADD COLUMN distrusted_signals VARCHAR;

COMMENT ON COLUMN results.records.replaced_signals IS 'Signals that failed a sensor check, and for which the neighbours or the mast stand in; separated by commas.';
COMMENT ON COLUMN results.records.distrusted_signals IS 'Signals that failed a sensor check, and for which nothing stands in; separated by commas.';
COMMENT ON COLUMN results.records.temperature_c IS 'Ambient temperature as used; NULL if impossible or distrusted.';
COMMENT ON COLUMN results.availability.energy_kwh IS 'Net energy of all records whose power was measured and is believed.';
