-- Two sources can say the same of one file.
DELETE FROM results.data_quality
WHERE rowid IN (
    SELECT rowid
    FROM results.data_quality
    QUALIFY row_number() OVER (
        PARTITION BY file, turbine, month, check_name, message ORDER BY stage, rows_affected
    ) > 1
);
