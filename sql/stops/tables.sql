-- Each stop and gap as far as it lies in one month. It is numbered within that month.
CREATE OR REPLACE TABLE stop_months (
    turbine VARCHAR NOT NULL,
    month DATE NOT NULL,
    number INTEGER NOT NULL,
    start_time TIMESTAMP NOT NULL,
    end_time TIMESTAMP NOT NULL,
    category VARCHAR NOT NULL,
    source VARCHAR NOT NULL,
    code VARCHAR,
    message VARCHAR
);

-- The time that counts for each, in pieces that never overlap. An unknown loss is NULL.
CREATE OR REPLACE TABLE stop_pieces (
    turbine VARCHAR NOT NULL,
    month DATE NOT NULL,
    number INTEGER NOT NULL,
    start_time TIMESTAMP NOT NULL,
    end_time TIMESTAMP NOT NULL,
    lost_kwh DOUBLE
);

-- The stop that each row of stop_months is part of.
CREATE OR REPLACE TABLE stop_ids (
    turbine VARCHAR NOT NULL,
    month DATE NOT NULL,
    number INTEGER NOT NULL,
    stop_id VARCHAR NOT NULL
);

-- The energy of each of the site's days, since a contract's year may end on any.
CREATE OR REPLACE TABLE turbine_days (
    turbine VARCHAR NOT NULL,
    month DATE NOT NULL,
    start_time TIMESTAMP NOT NULL,
    energy_kwh DOUBLE
);

-- Every stop, and every gap in the data, whole however many months it lasts. Key: site, stop_id.
CREATE OR REPLACE TABLE results.stops (
    stop_id VARCHAR NOT NULL, -- The turbine, the start, and the code or else the source.
    turbine VARCHAR NOT NULL, -- The turbine's name.
    start_time TIMESTAMP NOT NULL, -- Its start in UTC. Without a log, to within ten minutes.
    end_time TIMESTAMP NOT NULL, -- Its end in UTC, or that of the results.
    hours DOUBLE NOT NULL, -- The hours that count for it: less than its length where another stop has priority, or where it lies in the midst of a gap.
    category VARCHAR NOT NULL, -- Its category after IEC 61400-26-1, before any agreement; information_unavailable for a gap.
    source VARCHAR NOT NULL, -- Where that came from. In the alarm log: log, site_toml, wording, unknown_code or conduct. In the records: no_alarm, counter, order, ice, storm or no_data.
    code VARCHAR, -- The code in the alarm log, or the name of the order.
    message VARCHAR, -- The text in the alarm log.
    lost_kwh DOUBLE, -- Energy lost in those hours, as far as it is known.
    unknown_loss_hours DOUBLE, -- The part of hours whose loss is unknown.
    lacks_alarm BOOLEAN NOT NULL -- Whether its source is no_alarm or counter, so that its category is for the user to allocate.
);
