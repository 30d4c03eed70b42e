-- What was read of meters and reanalyses. As with the mast, the turbine_id is 0.

-- Energy from time to end_time; or, without an end_time, a counter's reading.
CREATE TABLE meter (
    file_id INTEGER NOT NULL,
    position BIGINT NOT NULL,
    turbine_id INTEGER NOT NULL,
    name VARCHAR NOT NULL,
    time TIMESTAMP NOT NULL,
    end_time TIMESTAMP,
    energy_kwh DOUBLE,
    import_kwh DOUBLE,
    read_as_id INTEGER,
    is_part BOOLEAN
);

CREATE TABLE reanalysis (
    file_id INTEGER NOT NULL,
    position BIGINT NOT NULL,
    turbine_id INTEGER NOT NULL,
    name VARCHAR NOT NULL,
    time TIMESTAMP NOT NULL,
    end_time TIMESTAMP NOT NULL,
    wind_speed_ms DOUBLE,
    temperature_c DOUBLE,
    pressure_hpa DOUBLE,
    air_density_kgm3 DOUBLE,
    read_as_id INTEGER,
    is_part BOOLEAN
);
