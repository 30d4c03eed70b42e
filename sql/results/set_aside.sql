SELECT message FROM results.data_quality WHERE severity = 'error' ORDER BY ALL;
