-- What the steps hand each other, and what is done. All of it follows from the exports.

CREATE TABLE settings (name VARCHAR NOT NULL, value VARCHAR);

-- Periods whose rows have changed since their fingerprints were taken.
CREATE TABLE touched (kind VARCHAR NOT NULL, first_time TIMESTAMP, last_time TIMESTAMP);

CREATE TABLE fingerprints (
    kind VARCHAR NOT NULL,
    turbine_id INTEGER NOT NULL,
    month DATE NOT NULL,
    records BIGINT,
    fingerprint VARCHAR
);

-- Every turbine-month that has rows. Once it is finished, the signature of all it came from.
CREATE TABLE ledger (
    kind VARCHAR NOT NULL,
    turbine VARCHAR NOT NULL,
    month DATE NOT NULL,
    signature VARCHAR
);

-- Months whose labelled records differ from the published ones.
CREATE TABLE unpublished (month DATE NOT NULL);

-- Stops and curtailments, each once and each with an end.
CREATE TABLE events (
    turbine_id INTEGER NOT NULL,
    start_time TIMESTAMP NOT NULL,
    end_time TIMESTAMP NOT NULL,
    code VARCHAR,
    message VARCHAR,
    category VARCHAR,
    stops BOOLEAN
);

CREATE TABLE models (turbine VARCHAR, stage VARCHAR NOT NULL, chosen VARCHAR, model BLOB);

CREATE TABLE labels (
    turbine_id INTEGER NOT NULL,
    month DATE NOT NULL,
    time TIMESTAMP NOT NULL,
    state TINYINT NOT NULL,
    wind_speed_ms DOUBLE,
    power_kw DOUBLE,
    bad_wind_speed_ms DOUBLE,
    bad_power_kw DOUBLE,
    wind_speed_std_ms DOUBLE,
    wind_direction_deg DOUBLE,
    nacelle_direction_deg DOUBLE,
    temperature_c DOUBLE,
    air_density_kgm3 DOUBLE,
    pitch_deg DOUBLE,
    power_setpoint_kw DOUBLE,
    alarm_s DOUBLE,
    curtailment_s DOUBLE,
    mast_wind_speed_ms DOUBLE,
    mast_direction_deg DOUBLE,
    normalised_wind_ms DOUBLE,
    density_gain DOUBLE
);

CREATE TABLE estimates (
    turbine_id INTEGER NOT NULL,
    month DATE NOT NULL,
    time TIMESTAMP NOT NULL,
    expected_power_kw DOUBLE,
    lost_kw DOUBLE,
    cause TINYINT
);

-- Sums of each model's errors. The baseline's have no month.
CREATE TABLE model_errors (
    turbine VARCHAR NOT NULL,
    month DATE,
    wind_source VARCHAR,
    method VARCHAR,
    evaluation VARCHAR,
    n BIGINT,
    error_kw DOUBLE,
    absolute_kw DOUBLE,
    squared_kw2 DOUBLE
);
