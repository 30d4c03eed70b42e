-- Power curves from high-frequency data. Key: site, turbine, month, method, bin_ms, point.
CREATE TABLE results.dynamic_power_curves (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    method VARCHAR NOT NULL, -- langevin, max_density, bin_average or iec_bins.
    bin_ms DOUBLE NOT NULL, -- Centre of the wind-speed bin.
    point INTEGER NOT NULL, -- 1 for the bin's main point; higher for further stable fixed points.
    wind_speed_ms DOUBLE, -- Mean wind speed in the bin.
    power_kw DOUBLE, -- Power of the point.
    uncertainty_kw DOUBLE, -- Standard error of the power.
    n INTEGER, -- Samples behind the point; increments for langevin, 10-minute means for iec_bins.
    relaxation_per_s DOUBLE -- How fast power returns to a langevin fixed point; NULL where the bin does not show it.
);

-- Drift and diffusion of the power, by wind speed and power. Key: site, turbine, month, bin_ms, power_kw.
CREATE TABLE results.dynamic_fields (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    bin_ms DOUBLE NOT NULL, -- Centre of the wind-speed bin.
    power_kw DOUBLE NOT NULL, -- Mean power while the cell's increments last.
    n INTEGER, -- Increments in the cell.
    drift_kw_per_s DOUBLE, -- Drift coefficient D1, in steady wind.
    drift_error_kw_per_s DOUBLE, -- Its standard error.
    diffusion_kw2_per_s DOUBLE, -- Diffusion coefficient D2, free of measurement noise; at least 0.
    diffusion_error_kw2_per_s DOUBLE -- Its standard error.
);

-- The health index on the Langevin curve. Key: site, turbine, month.
CREATE TABLE results.dynamic_health_index (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    reference VARCHAR, -- The curve compared with: warranted, or baseline for the first month's.
    area_ratio DOUBLE, -- Area under the Langevin curve over that under the reference.
    area_kw_ms DOUBLE, -- Numerator of area_ratio.
    reference_area_kw_ms DOUBLE, -- Denominator of area_ratio.
    distance_kw DOUBLE, -- Root mean square distance between the two curves.
    relaxation_per_s DOUBLE, -- Typical rate at which power returns to the curve.
    hours DOUBLE, -- Hours of operation analysed.
    status VARCHAR NOT NULL -- ok, or why the indices are NULL.
);
