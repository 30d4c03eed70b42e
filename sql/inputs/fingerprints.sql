SELECT kind, turbine_id, month, records, fingerprint FROM fingerprints ORDER BY ALL;
