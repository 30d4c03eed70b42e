-- What the report shows of the journal.

-- name: entries
-- Up to the end of $month. A note on the latest results is dated after them.
SELECT
    turbine, event, kind, first_day, last_day, is_site_wide,
    tied_to, wind_factor, wind_change_pct, wind_error_pct, is_final
FROM journal
WHERE $is_latest OR date_trunc('month', first_day) <= $month
ORDER BY first_day DESC, event, turbine;
