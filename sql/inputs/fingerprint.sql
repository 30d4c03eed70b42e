-- One month's rows of each turbine as a hash. It covers the order in which files win overlaps,
-- and nothing else about the files, so that an export that grows changes only its new months.
INSERT INTO fingerprints
WITH by_file AS (
    SELECT
        turbine_id,
        file_id,
        count(*) FILTER (wind_speed_ms IS NOT NULL) AS records,
        sum(hash(*COLUMNS(* EXCLUDE (file_id, position)))) AS content
    FROM {table}
    WHERE time >= $start AND time < $end
    GROUP BY turbine_id, file_id
)
SELECT $kind, turbine_id, $month, sum(records),
    md5(string_agg(content::VARCHAR, ' ' ORDER BY modified_ns DESC, path DESC))
FROM by_file
JOIN files USING (file_id)
GROUP BY turbine_id;
