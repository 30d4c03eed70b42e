SELECT
    site AS name,
    timezone,
    price_per_mwh,
    currency,
    (SELECT arg_max(version, run_id) FROM runs) AS version
FROM sites;
