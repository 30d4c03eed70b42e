-- The turbines of the site. Key: site, turbine.
CREATE TABLE results.turbines (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    type VARCHAR, -- Its type in site.toml.
    rated_power_kw DOUBLE, -- Rated power.
    cut_in_ms DOUBLE, -- Cut-in wind speed.
    cut_out_ms DOUBLE, -- Cut-out wind speed.
    latitude DOUBLE, -- Degrees north.
    longitude DOUBLE, -- Degrees east.
    baseline_from DATE, -- First month of its baseline.
    baseline_to DATE, -- Last month of its baseline so far.
    baseline_provisional BOOLEAN, -- True while the baseline is not full, and so still refitted.
    model VARCHAR, -- The method that gives its expected power.
    neighbours VARCHAR -- The turbines it is compared with, separated by commas.
);

-- How well each turbine converted wind to power in a month, judged on normal and outlier records. Key: site, turbine, month.
CREATE TABLE results.health_index (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    reference VARCHAR, -- The curve compared with: warranted or baseline.
    area_ratio DOUBLE, -- Area under the measured curve over that under the reference, where both have data.
    area_kw_ms DOUBLE, -- Numerator of area_ratio.
    reference_area_kw_ms DOUBLE, -- Denominator of area_ratio.
    distance_kw DOUBLE, -- Root mean square distance between the two curves.
    energy_ratio DOUBLE, -- Energy made over what the reference curve gives in the same wind.
    energy_kwh DOUBLE, -- Numerator of energy_ratio.
    reference_kwh DOUBLE, -- Denominator of energy_ratio.
    fleet_ratio DOUBLE, -- Performance against the neighbours at the same times; 1 is as on the baseline.
    fleet_ratio_low DOUBLE, -- Lower end of its 95 % interval.
    fleet_ratio_high DOUBLE, -- Upper end of its 95 % interval.
    fleet_energy_kwh DOUBLE, -- Numerator of fleet_ratio.
    fleet_expected_kwh DOUBLE, -- Denominator of fleet_ratio.
    neighbour_power_ratio DOUBLE, -- Energy over what the neighbours' power predicts; needs no anemometer.
    neighbour_energy_kwh DOUBLE, -- Numerator of neighbour_power_ratio.
    neighbour_expected_kwh DOUBLE, -- Denominator of neighbour_power_ratio.
    neighbour_wind_ratio DOUBLE, -- Wind speed over what the neighbours' wind speed predicts.
    neighbour_wind_run_km DOUBLE, -- Numerator of neighbour_wind_ratio.
    neighbour_expected_run_km DOUBLE, -- Denominator of neighbour_wind_ratio.
    hours DOUBLE, -- Hours of operation behind energy_ratio.
    in_baseline BOOLEAN, -- Whether the period overlaps the turbine's baseline.
    status VARCHAR NOT NULL -- ok, or why the indices are NULL: no_data, too_few_hours, too_few_bins or no_reference.
);

-- The health indices over a calendar year, or as much of it as is computed. Key: site, turbine, year.
CREATE TABLE results.health_index_yearly (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    year INTEGER NOT NULL, -- Calendar year, in the site's time zone.
    reference VARCHAR, -- The curve compared with: warranted or baseline.
    area_ratio DOUBLE, -- Area under the measured curve over that under the reference, where both have data.
    area_kw_ms DOUBLE, -- Numerator of area_ratio.
    reference_area_kw_ms DOUBLE, -- Denominator of area_ratio.
    distance_kw DOUBLE, -- Root mean square distance between the two curves.
    energy_ratio DOUBLE, -- Energy made over what the reference curve gives in the same wind.
    energy_kwh DOUBLE, -- Numerator of energy_ratio.
    reference_kwh DOUBLE, -- Denominator of energy_ratio.
    fleet_ratio DOUBLE, -- Performance against the neighbours at the same times; 1 is as on the baseline.
    fleet_ratio_low DOUBLE, -- Lower end of its 95 % interval.
    fleet_ratio_high DOUBLE, -- Upper end of its 95 % interval.
    fleet_energy_kwh DOUBLE, -- Numerator of fleet_ratio.
    fleet_expected_kwh DOUBLE, -- Denominator of fleet_ratio.
    neighbour_power_ratio DOUBLE, -- Energy over what the neighbours' power predicts; needs no anemometer.
    neighbour_energy_kwh DOUBLE, -- Numerator of neighbour_power_ratio.
    neighbour_expected_kwh DOUBLE, -- Denominator of neighbour_power_ratio.
    neighbour_wind_ratio DOUBLE, -- Wind speed over what the neighbours' wind speed predicts.
    neighbour_wind_run_km DOUBLE, -- Numerator of neighbour_wind_ratio.
    neighbour_expected_run_km DOUBLE, -- Denominator of neighbour_wind_ratio.
    hours DOUBLE, -- Hours of operation behind energy_ratio.
    in_baseline BOOLEAN, -- Whether the period overlaps the turbine's baseline.
    status VARCHAR NOT NULL -- ok, or why the indices are NULL: no_data, too_few_hours, too_few_bins or no_reference.
);

-- Power curves at the reference air density. Key: site, turbine, period, method, bin_ms.
CREATE TABLE results.power_curves (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    period VARCHAR NOT NULL, -- baseline, warranted, a year (2024) or a month (2024-03).
    month DATE, -- First day of the month, for a monthly curve.
    method VARCHAR NOT NULL, -- iec_bins or knn; warranted for the warranted curve.
    bin_ms DOUBLE NOT NULL, -- Centre of the wind-speed bin.
    wind_speed_ms DOUBLE, -- Wind speed of the point.
    power_kw DOUBLE, -- Power of the point.
    n INTEGER, -- Records behind the point; 0 for a bin interpolated from its neighbours.
    uncertainty_kw DOUBLE -- Standard error of the power, taking the records as independent.
);
