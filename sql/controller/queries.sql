-- What the findings read of the controller.

-- name: days
SELECT * EXCLUDE (month, setting)
FROM control_days
WHERE setting = $setting
ORDER BY turbine, day;

-- name: records
-- Some turbines' records from the first to the last of the site's days.
SELECT
    state, wind_speed_ms, normalised_wind_ms, power_kw, pitch_deg, rotor_speed_rpm, temperature_c,
    hour(timezone($zone, timezone('UTC', time))) AS hour
FROM labels
WHERE list_contains($ids, turbine_id)
    AND month BETWEEN date_trunc('month', $first::DATE) AND $last::DATE
    AND timezone($zone, timezone('UTC', time))::DATE BETWEEN $first::DATE AND $last::DATE
ORDER BY turbine_id, time;
