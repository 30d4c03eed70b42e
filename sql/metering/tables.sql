-- The whole farm in each slot, as in methods/metering/records.py.
CREATE OR REPLACE TABLE farm_records (
    month DATE NOT NULL,
    time TIMESTAMP NOT NULL,
    rated_kw DOUBLE,
    made_kw DOUBLE,
    filled_kw DOUBLE,
    lost_kw DOUBLE,
    gross_kw DOUBLE,
    measured_share DOUBLE,
    known_share DOUBLE
);

-- The whole farm's energy at the turbines and at the meter. Key: site, month.
CREATE OR REPLACE TABLE results.farm_energy (
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    actual_kwh DOUBLE, -- The meter's energy, and in its gaps the turbines' less the electrical loss. Without any electrical loss so far, that is not taken off.
    measured_at VARCHAR NOT NULL, -- Where actual_kwh comes from: meter, meter and turbines, turbines less usual loss, or turbines.
    turbines_kwh DOUBLE, -- The sum of energy_kwh in availability.
    unrecorded_kwh DOUBLE, -- What turbines made while they recorded nothing, as far as the meter covers that time.
    electrical_kwh DOUBLE, -- turbines_kwh plus unrecorded_kwh, less actual_kwh. Without an electrical_loss of its own the month has that of earlier ones; NULL if there is none.
    electrical_loss DOUBLE, -- 1 less compared_meter_kwh over compared_turbines_kwh; NULL with less than ten hours at full load to compare.
    meter_kwh DOUBLE, -- What the meter shows, as far as it is believed.
    meter_coverage DOUBLE, -- The share of the month that meter_kwh covers.
    compared_hours DOUBLE, -- Hours in which both the meter and the turbines are complete.
    compared_turbines_kwh DOUBLE, -- The turbines' energy in those hours.
    compared_meter_kwh DOUBLE, -- The meter's energy in those hours.
    lost_kwh DOUBLE, -- The sum of lost_kwh in availability.
    gross_kwh DOUBLE, -- Energy plus known losses, with a turbine that has no data at its usual share of the others'. It leaves out the blank time.
    blank_share DOUBLE, -- The share of the month in which no turbine tells what the farm could have made.
    coverage DOUBLE, -- The share of the installed power and time of which both energy and loss are known.
    rated_kw DOUBLE, -- The installed power.
    full_load_kwh DOUBLE -- The installed power times the hours of the month.
);
