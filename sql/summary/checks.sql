SELECT
    check_name,
    count(*) AS notes,
    sum(rows_affected)::BIGINT AS rows,
    min(message) AS message,
    min(coalesce(nullif(concat_ws(' ', file, turbine, strftime(month, '%Y-%m')), '') || ': ', ''))
        AS about
FROM data_quality
WHERE severity = 'warning'
GROUP BY check_name
ORDER BY bool_or(stage = 'run') DESC, rows DESC, check_name;
