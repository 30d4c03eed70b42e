-- A finding says how sure it is, and a sensor's says which signal, from which day and what to do.

ALTER TABLE results.findings ADD COLUMN certainty VARCHAR;
ALTER TABLE results.findings ADD COLUMN signal VARCHAR;
ALTER TABLE results.findings ADD COLUMN onset_date DATE;
ALTER TABLE results.findings ADD COLUMN advice VARCHAR;

COMMENT ON COLUMN results.findings.kind IS 'underperformance, improvement, anemometer_shift, sensor_fault, derating, icing, downtime or data_gap.';
COMMENT ON COLUMN results.findings.lost_kwh IS 'Energy lost over the episode; a gain is negative. If unconfirmed, the most that may be lost: leave it out of totals.';
COMMENT ON COLUMN results.findings.certainty IS 'confirmed, or unconfirmed where the data cannot rule out a sensor or another cause.';
COMMENT ON COLUMN results.findings.signal IS 'The signal of a sensor_fault; time for a wrong clock.';
COMMENT ON COLUMN results.findings.onset_date IS 'The day on which it began, in the site''s time zone, where the data shows it.';
COMMENT ON COLUMN results.findings.advice IS 'What to do about it, where that is known.';
