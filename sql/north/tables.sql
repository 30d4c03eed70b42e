-- How far each turbine's direction was off true north at the end of its baseline, by the wakes between the turbines. Key: site, turbine.
CREATE OR REPLACE TABLE results.north_offsets (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    offset_deg DOUBLE, -- Add this to the turbine's reading to get the true direction; from -180 to 180. NULL where the wakes cannot fix it. It is no yaw misalignment.
    error_deg DOUBLE, -- Standard error of offset_deg.
    signal VARCHAR, -- The direction that it corrects: wind_direction_deg, or nacelle_direction_deg where there is none.
    first_day DATE, -- First day of the wakes behind it: that of the baseline, or about when north last changed inside the baseline.
    last_day DATE, -- Last day of the baseline. A later jump is in findings, and not in offset_deg.
    pairs INTEGER, -- Pairs of close turbines whose wakes were used.
    correlation DOUBLE, -- Of the measured ratios of their wind speeds, by direction, with those that the positions predict.
    basis VARCHAR NOT NULL -- How the offset was found, or why it was not.
);
