-- The factor on a turbine's wind speeds after a sensor event, month by month. Key: site, turbine, month, sensor_changes.
CREATE OR REPLACE TABLE results.wind_ties (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    sensor_changes INTEGER NOT NULL, -- How many sensor events came before; 0 for a short time at the start that is tied to the time after.
    from_date DATE, -- The day from which the factor applies, until the next one does; NULL from the start.
    start_time TIMESTAMP NOT NULL, -- Start of the month's first record that is multiplied, in UTC.
    end_time TIMESTAMP NOT NULL, -- End of the last such record.
    wind_factor DOUBLE NOT NULL, -- What the wind speeds as read are multiplied by. Below 1, the anemometer reads higher than on the baseline.
    error DOUBLE NOT NULL, -- Standard error of the factor, as a share of it. For each_other, without the part that all share.
    hours DOUBLE NOT NULL, -- Hours of operation on which the factor rests.
    tied_to VARCHAR NOT NULL, -- neighbours (or the mast); each_other, if all were changed together, and their power curves give what they share; own_curve, without any neighbour; or nothing.
    stations VARCHAR, -- The turbines or mast that it was compared with, separated by commas.
    is_final BOOLEAN NOT NULL -- Whether later months keep this factor.
);
