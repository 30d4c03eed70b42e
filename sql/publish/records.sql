COPY (
    SELECT
        $site::VARCHAR AS site,
        t.turbine,
        l.time,
        l.month,
        $states[l.state + 1] AS state,
        coalesce(l.wind_speed_ms, l.bad_wind_speed_ms) AS wind_speed_ms,
        coalesce(l.power_kw, l.bad_power_kw) AS power_kw,
        e.expected_power_kw,
        CASE WHEN e.cause < 0 THEN l.power_kw ELSE coalesce(l.power_kw, 0) + e.lost_kw END
            AS potential_power_kw,
        CASE WHEN e.cause >= 0 THEN $states[e.cause + 1] END AS loss_cause,
        l.normalised_wind_ms,
        l.wind_direction_deg,
        l.temperature_c,
        l.air_density_kgm3,
        l.pitch_deg,
        l.mast_wind_speed_ms,
        l.alarm_s
    FROM (FROM labels WHERE month = $month) AS l
    JOIN turbines AS t USING (turbine_id)
    LEFT JOIN (FROM estimates WHERE month = $month) AS e USING (turbine_id, time)
    ORDER BY l.turbine_id, l.time
) TO {file} (FORMAT parquet, COMPRESSION snappy);
