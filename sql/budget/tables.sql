-- From the budget to the actual energy. All other steps add up to actual. Key: site, month, step.
CREATE OR REPLACE TABLE results.budget_variance (
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    step VARCHAR NOT NULL, -- budget, budget_bias, wind, usual_losses, each cause of energy_loss, underperformance, electrical, missing_data, unexplained or actual.
    position INTEGER NOT NULL, -- The step's place in a waterfall.
    energy_kwh DOUBLE, -- Signed: a loss is negative. NULL if the step cannot be told in this month.
    value DOUBLE, -- energy_kwh at the site's price_per_mwh.
    basis VARCHAR, -- Of wind: the reanalysis, or remainder. Of actual: as measured_at in farm_energy, or no data. Of electrical: meter, earlier months, not measured or no meter.
    year_start DATE NOT NULL, -- First day of the budget's year.
    year_to_date_kwh DOUBLE, -- The sum of energy_kwh over that year's months with results, up to this one.
    year_to_date_value DOUBLE -- year_to_date_kwh at the site's price_per_mwh.
);

-- The net energy of a year with the long-term wind. No row without twelve good months and ten years of reanalysis. Key: site.
CREATE OR REPLACE TABLE results.long_term_yield (
    p50_kwh DOUBLE NOT NULL, -- The median estimate of the long-term mean.
    p90_kwh DOUBLE NOT NULL, -- The long-term mean is above this with a chance of 90 %. The wind's change from year to year is not in it.
    p10_kwh DOUBLE NOT NULL, -- The same with a chance of 10 %.
    p90_one_year_kwh DOUBLE NOT NULL, -- A single year is above this with a chance of 90 %.
    year_to_year DOUBLE, -- The standard deviation of a year's energy, as a share of its mean.
    gross_kwh DOUBLE, -- The long-term mean before all losses; of several products, their mean.
    usual_loss DOUBLE, -- The share of gross energy lost to the causes of energy_loss in the fitted months.
    electrical_loss DOUBLE, -- The share lost between the turbines and the meter; NULL without a meter.
    measured_at VARCHAR NOT NULL, -- meter, or turbines if the electrical loss is not taken off.
    months INTEGER, -- The number of months fitted on.
    products VARCHAR, -- The reanalyses used, separated by commas.
    last_month DATE, -- The last month of the results that it rests on.
    budget_kwh DOUBLE -- The budget of that month's calendar year; NULL without one.
);

-- The line of gross energy against each reanalysis' monthly wind. Key: site, product.
CREATE OR REPLACE TABLE results.yield_fits (
    product VARCHAR NOT NULL, -- The name of the reanalysis.
    months INTEGER, -- The months that it shares with the farm's good data.
    years INTEGER, -- Its whole years that are used, twenty at most.
    is_density_corrected BOOLEAN, -- Whether its wind is normalised to 1.225 kg/m³.
    slope_kwh_per_ms DOUBLE, -- Gross energy in 30 days for each m/s.
    intercept_kwh DOUBLE, -- The line at no wind.
    r2 DOUBLE, -- The share of the months' variance that the line explains.
    gross_kwh DOUBLE, -- The line applied to those years, as a year's mean.
    lack VARCHAR -- Why it is not used; NULL if it is.
);

-- The points of those lines. Key: site, product, month.
CREATE OR REPLACE TABLE results.yield_months (
    product VARCHAR NOT NULL, -- The name of the reanalysis.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    wind_ms DOUBLE, -- Its mean wind speed.
    gross_30_days_kwh DOUBLE, -- Gross energy with confirmed underperformance put back, scaled to 30 days and the latest installed power.
    fitted_kwh DOUBLE -- What the line gives for that wind.
);
