-- The months whose own records suggest that stops or a limit keep to a pattern.
CREATE OR REPLACE TABLE pattern_signs (
    turbine VARCHAR NOT NULL,
    month DATE NOT NULL,
    loss VARCHAR NOT NULL, -- stops or limit.
    cause VARCHAR NOT NULL -- time_of_day, sector or heat.
);
