-- The before-and-after tests in the report.

-- name: tests
-- In the report of an earlier month, a test that went on is cut back to its running estimate.
WITH so_far AS (
    FROM event_months
    WHERE month <= $month
    QUALIFY month = max(month) OVER (PARTITION BY event, turbine)
),

tests AS (
    SELECT *, NOT $is_latest AND coalesce(after_to > last_day($month), false) AS is_cut
    FROM event_tests
    WHERE $is_latest OR event_date <= last_day($month)
)

SELECT
    t.* REPLACE (
        if(is_cut, s.uplift_pct, t.uplift_pct) AS uplift_pct,
        if(is_cut, s.low_pct, t.low_pct) AS low_pct,
        if(is_cut, s.high_pct, t.high_pct) AS high_pct
    )
FROM tests AS t
LEFT JOIN so_far AS s USING (event, turbine)
ORDER BY event_date DESC, event, length(turbine), turbine;

-- name: joint
FROM joint_event_tests;

-- name: placebos
SELECT event, turbine, placebo_turbine, placebo_date, round(scaled_pct, 2) AS scaled_pct
FROM event_placebos
ORDER BY ALL;

-- name: bins
SELECT event, turbine, wind_speed_ms, uplift_pct, error_pct, 100 * annual_kwh / sum(annual_kwh) OVER test AS share_pct
FROM event_bins
WINDOW test AS (PARTITION BY event, turbine)
ORDER BY event, turbine, wind_speed_ms;

-- name: months
SELECT event, turbine, month, uplift_pct, low_pct, high_pct FROM event_months ORDER BY ALL;
