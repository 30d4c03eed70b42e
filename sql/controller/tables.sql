-- How each turbine's controller was set: the median of the month's daily figures. Key: site, turbine, month.
CREATE OR REPLACE TABLE results.controller_months (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    pitch_deg DOUBLE, -- Pitch angle at 35 % of rated power; NULL without the signal.
    pitch_change_deg DOUBLE, -- The same, less the baseline's.
    rotor_speed_rpm DOUBLE, -- Rotor speed at 20 % of rated power; NULL without the signal.
    rotor_speed_change_pct DOUBLE, -- The same against the baseline's. The season moves it by a few per cent on all turbines.
    top_rotor_speed_rpm DOUBLE, -- Rotor speed at 80 % of rated power; NULL also in a calm month.
    top_rotor_speed_change_pct DOUBLE, -- The same against the baseline's.
    power_limit_kw DOUBLE, -- A day's highest power in wind for full power, without orders or ice; NULL in a month without such wind.
    power_limit_change_pct DOUBLE, -- The same against the baseline's.
    cut_in_ms DOUBLE, -- The wind speed that parts standing from running, by the turbine's own anemometer.
    cut_in_change_ms DOUBLE, -- The same, less the baseline's.
    cut_out_ms DOUBLE, -- The 10-minute wind speed at which it stopped for a storm; NULL if it did not.
    cut_out_change_ms DOUBLE -- The same, less the baseline's; NULL if that had no storm stop.
);

-- The daily figures in which changes of setting are looked for.
CREATE OR REPLACE TABLE control_days (
    turbine VARCHAR NOT NULL,
    month DATE NOT NULL,
    day DATE NOT NULL, -- In the site's time zone.
    setting VARCHAR NOT NULL, -- pitch, rotor_speed, top_rotor_speed, power_limit, cut_in or cut_out.
    value DOUBLE, -- As in controller_months.
    daytime DOUBLE, -- The same from 09:00 to 18:00 alone.
    night DOUBLE, -- The same from 22:00 to 06:00 alone.
    cross_check DOUBLE, -- Pitch or speed at 3 m/s above cut-in; for the limit, power in wind for half load; cut-in or cut-out in the neighbours' wind.
    travel_deg DOUBLE, -- For pitch: the blades' furthest move from their angle at part load.
    coolest_c DOUBLE, -- For the limit: the lowest temperature in wind for full power.
    ran_ms DOUBLE -- For cut-out: the strongest wind in which the turbine ran, on a stormy day.
);
