-- What was read. These tables cannot be made again once an export is archived.

CREATE SEQUENCE file_ids;

CREATE TABLE files (
    file_id INTEGER NOT NULL,
    kind VARCHAR NOT NULL,
    path VARCHAR NOT NULL,
    -- Tells apart the sources of one kind that read the same file.
    reading INTEGER NOT NULL,
    -- False for the earlier rows of a file whose period has moved on.
    is_current BOOLEAN NOT NULL,
    size_bytes BIGINT,
    seen_modified_ns BIGINT,
    -- When this content was saved, which settles overlaps. Touching the file does not change it.
    modified_ns BIGINT,
    content_hash VARCHAR,
    source_hash VARCHAR,
    first_time TIMESTAMP,
    last_time TIMESTAMP,
    -- The same without stray stamps.
    body_first_time TIMESTAMP,
    body_last_time TIMESTAMP
);

CREATE TABLE turbine_names (turbine_id INTEGER NOT NULL, key VARCHAR NOT NULL, name VARCHAR NOT NULL);

CREATE TABLE scada (
    file_id INTEGER NOT NULL,
    position BIGINT NOT NULL,
    turbine_id INTEGER NOT NULL,
    time TIMESTAMP NOT NULL,
    power_kw DOUBLE,
    wind_speed_ms DOUBLE,
    wind_speed_std_ms DOUBLE,
    wind_direction_deg DOUBLE,
    temperature_c DOUBLE,
    pressure_hpa DOUBLE,
    humidity_pct DOUBLE,
    air_density_kgm3 DOUBLE,
    pitch_deg DOUBLE,
    rotor_speed_rpm DOUBLE,
    nacelle_direction_deg DOUBLE,
    power_setpoint_kw DOUBLE,
    downtime_s DOUBLE
);

-- The mast has the turbine_id 0, as has an alarm of the whole site.
CREATE TABLE mast AS FROM scada;

CREATE TABLE high_frequency AS
SELECT file_id, position, turbine_id, time, power_kw, wind_speed_ms FROM scada;

CREATE TABLE alarms (
    file_id INTEGER NOT NULL,
    position BIGINT NOT NULL,
    turbine_id INTEGER NOT NULL,
    time TIMESTAMP NOT NULL,
    end_time TIMESTAMP,
    code VARCHAR,
    message VARCHAR,
    category VARCHAR,
    effect VARCHAR,
    until_next BOOLEAN
);
