-- The source's settings as JSON, with which a version of a file was read. NULL where only
-- source_hash tells of them.
ALTER TABLE files ADD COLUMN settings VARCHAR;

-- Since the analyses are listed, the hash also covers the readers' code, and so tells nothing.
UPDATE files SET source_hash = '' WHERE EXISTS (FROM results.analyses);

-- Periods that the user took out of a version. They stay out when it is read again or renamed.
CREATE TABLE forgotten (
    kind VARCHAR NOT NULL,
    reading INTEGER NOT NULL,
    content_hash VARCHAR NOT NULL,
    start_time TIMESTAMP NOT NULL,
    end_time TIMESTAMP NOT NULL
);

-- A copy of the figures last published, for when results.duckdb is gone or cannot be opened.
CREATE SCHEMA last_published;

-- What has changed since the last publication. Without times, it concerns every month.
CREATE TABLE changes (
    run_id INTEGER NOT NULL,
    cause VARCHAR NOT NULL,
    reason VARCHAR NOT NULL,
    first_time TIMESTAMP,
    last_time TIMESTAMP
);

-- Published figures that a later run changed. A log, like runs. Key: site, run_id, figure, subject, month.
CREATE TABLE results.restatements (
    run_id INTEGER NOT NULL, -- The run that published the new value.
    figure VARCHAR NOT NULL, -- energy_kwh, time_availability, production_availability, finding or finding_lost_kwh.
    subject VARCHAR NOT NULL, -- The turbine's name, or the finding_id.
    month DATE NOT NULL, -- The month restated; of a finding, its first.
    turbine VARCHAR, -- The turbine's name; NULL for a finding of the whole farm.
    old_value DOUBLE, -- As published before; NULL if it was absent or unknown. Of a finding, its lost_kwh.
    new_value DOUBLE, -- As published by this run. Of a finding, its lost_kwh in the months published before.
    old_finding VARCHAR, -- The finding's certainty and kind before; NULL if there was none.
    new_finding VARCHAR, -- The same now; NULL if it is withdrawn.
    cause VARCHAR NOT NULL, -- data, setting, version or other; several are separated by commas.
    reason VARCHAR NOT NULL, -- What changed since the last publication and bears on this figure.
    matters BOOLEAN NOT NULL -- Whether it is large enough for the report to mention.
);
