-- The stretches in which a signal shows a symptom. The mast's have no turbine.
CREATE OR REPLACE TABLE sensor_spells (
    turbine VARCHAR,
    month DATE NOT NULL,
    signal VARCHAR NOT NULL,
    symptom VARCHAR NOT NULL,
    start_time TIMESTAMP NOT NULL,
    end_time TIMESTAMP NOT NULL,
    hours DOUBLE,
    replaced_hours DOUBLE,
    size DOUBLE,
    certain BOOLEAN,
    whole_record BOOLEAN,
    open_ended BOOLEAN
);

-- Each value that is not believed, and what stands in for it, if anything. The mast's id is 0.
CREATE OR REPLACE TABLE repairs (
    turbine_id INTEGER NOT NULL,
    month DATE NOT NULL,
    time TIMESTAMP NOT NULL,
    signal VARCHAR NOT NULL,
    value DOUBLE
);
