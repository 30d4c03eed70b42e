-- After a sensor event the records' wind speed is tied anew, and says by how much.

ALTER TABLE results.records ADD COLUMN wind_factor DOUBLE;

COMMENT ON COLUMN results.records.wind_factor IS 'After a sensor event, what the wind speed and its deviation as read were multiplied by; see wind_ties. NULL where they are as read.';
