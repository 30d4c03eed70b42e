-- A turbine's last twelve months against the baseline, season for season, for each month after the baseline. Key: site, turbine, month.
CREATE OR REPLACE TABLE results.ageing (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    month DATE NOT NULL, -- First day of the last of the twelve months, in the site's time zone.
    energy_kwh DOUBLE, -- This month's energy without a known cause of loss, at the reference air density.
    expected_kwh DOUBLE, -- What the baseline made in the same season, wind and temperature.
    months INTEGER, -- How many of the twelve months have a row.
    ratio DOUBLE, -- Their summed energy_kwh over their summed expected_kwh; NULL with fewer than six months.
    ratio_low DOUBLE, -- Lower end of its 95 % interval.
    ratio_high DOUBLE -- Upper end of its 95 % interval.
);

-- The farm's last twelve months against the baseline, as in ageing. Each month has the ratio of its median turbine. Key: site, month.
CREATE OR REPLACE TABLE results.farm_ageing (
    month DATE NOT NULL, -- First day of the last of the twelve months, in the site's time zone.
    energy_kwh DOUBLE, -- This month's energy without a known cause of loss, at the reference air density.
    expected_kwh DOUBLE, -- What the baseline made in the same season, wind and temperature.
    months INTEGER, -- How many of the twelve months have a row.
    ratio DOUBLE, -- Their summed energy_kwh over their summed expected_kwh; NULL with fewer than six months.
    ratio_low DOUBLE, -- Lower end of its 95 % interval.
    ratio_high DOUBLE -- Upper end of its 95 % interval.
);

-- A turbine's month against its baseline, as in results.ageing.
CREATE OR REPLACE TABLE ageing_months (
    turbine VARCHAR NOT NULL,
    month DATE NOT NULL,
    hours DOUBLE NOT NULL,
    energy_kwh DOUBLE NOT NULL,
    expected_kwh DOUBLE NOT NULL
);
