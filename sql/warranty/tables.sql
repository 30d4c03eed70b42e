-- A turbine-month's DaySums and AssumedAir, from which the findings judge any run of months.
CREATE OR REPLACE TABLE warranty_sums (
    turbine VARCHAR NOT NULL,
    month DATE NOT NULL,
    sums BLOB NOT NULL,
    air BLOB NOT NULL
);
