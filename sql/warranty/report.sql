-- What the report shows of the warranty analysis.

-- name: verification
-- An earlier month's report shows a year only if that year was complete by then.
SELECT turbine, year, aep_ratio, aep_ratio_low, aep_ratio_high, hours, f1, f2, verdict,
    mean_wind_ms, assumed, warranted_turbulence, measured_turbulence, normalised_share
FROM verification
WHERE make_date(year, 12, 1) <= $month OR ($is_latest AND year <= year($month))
ORDER BY turbine, year;

-- name: warranted_turbines
SELECT DISTINCT turbine FROM power_curves WHERE period = 'warranted' ORDER BY turbine;
