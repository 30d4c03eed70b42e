-- Logs that raise and clear in separate rows, and codes that are judged by what the turbine did.

ALTER TABLE alarms ADD COLUMN transition VARCHAR;
COMMENT ON COLUMN alarms.transition IS 'raise or clear; NULL where a row is a whole event.';

ALTER TABLE alarms ADD COLUMN basis VARCHAR;
COMMENT ON COLUMN alarms.basis IS 'How the category was found: set, stated, words or default.';

ALTER TABLE events ADD COLUMN basis VARCHAR;
COMMENT ON COLUMN events.basis IS 'As in alarms.';

-- The events by which a month was labelled: cut at its ends, and judged by what the turbine did.
CREATE TABLE judged_events (
    turbine_id INTEGER NOT NULL,
    month DATE NOT NULL,
    position INTEGER NOT NULL,
    start_time TIMESTAMP NOT NULL,
    end_time TIMESTAMP NOT NULL,
    code VARCHAR,
    message VARCHAR,
    category VARCHAR,
    stops BOOLEAN
);
