-- A record says why it stood or was held back, and a month whether a cap was still in force.

ALTER TABLE labels ADD COLUMN reason SMALLINT;
ALTER TABLE results.availability ADD COLUMN peak_kw DOUBLE;
ALTER TABLE results.availability ADD COLUMN open_cap_kw DOUBLE;

COMMENT ON COLUMN results.availability.peak_kw IS 'The highest power of a usable record.';
COMMENT ON COLUMN results.availability.open_cap_kw IS 'The level of the month''s last derating, if the power has not risen above it since.';
