-- The records that have a cause of loss. An unknown loss is NULL.
CREATE OR REPLACE TABLE record_losses (
    turbine_id INTEGER NOT NULL,
    month DATE NOT NULL,
    time TIMESTAMP NOT NULL,
    cause TINYINT NOT NULL,
    lost_kw DOUBLE
);
