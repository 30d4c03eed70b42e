-- Energy, losses and availability. Key: site, turbine, month.
CREATE TABLE results.availability (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    energy_kwh DOUBLE, -- Net energy of all records with a possible power value.
    potential_kwh DOUBLE, -- energy_kwh plus lost_kwh.
    lost_kwh DOUBLE, -- The month's losses in energy_loss, as far as they are known.
    lost_value DOUBLE, -- lost_kwh at the site's price_per_mwh.
    unknown_loss_hours DOUBLE, -- Hours standing with no wind speed from any source: their loss is not in lost_kwh.
    time_availability DOUBLE, -- available_hours over available_hours plus unavailable_hours.
    available_hours DOUBLE, -- Hours known to be running or ready to run.
    unavailable_hours DOUBLE, -- Hours known to be out of service.
    production_availability DOUBLE, -- energy_kwh over potential_kwh.
    efficiency DOUBLE, -- operating_kwh over operating_expected_kwh.
    operating_kwh DOUBLE, -- Energy of normal and outlier records.
    operating_expected_kwh DOUBLE, -- What the turbine's baseline curve gives for those records.
    coverage DOUBLE, -- covered_hours over period_hours.
    covered_hours DOUBLE, -- Hours with a usable wind speed and power.
    period_hours DOUBLE -- Hours in the month.
);

-- Energy lost to known causes. Key: site, turbine, month, cause.
CREATE TABLE results.energy_loss (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    cause VARCHAR NOT NULL, -- alarm, stopped, curtailed, derated, icing or high_wind.
    hours DOUBLE, -- Hours of the records with this cause.
    lost_kwh DOUBLE, -- Potential less actual energy; NULL if the potential is unknown throughout.
    lost_value DOUBLE, -- lost_kwh at the site's price_per_mwh.
    unknown_hours DOUBLE -- The part of hours whose potential is unknown.
);

-- Stops and curtailments by alarm code. Overlapping time counts once, for the highest category and then the earliest event. Key: site, turbine, month, code.
CREATE TABLE results.alarm_losses (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    code VARCHAR NOT NULL, -- The code in the alarm log.
    message VARCHAR, -- Its text in the log.
    category VARCHAR, -- Its category after IEC 61400-26-1.
    events INTEGER, -- Events active in the month.
    hours DOUBLE, -- Hours that count for this code.
    lost_kwh DOUBLE, -- Energy lost in those hours; NULL if unknown.
    lost_value DOUBLE, -- lost_kwh at the site's price_per_mwh.
    rank INTEGER -- 1 for the turbine's costliest code of the month.
);
