SELECT message FROM results.data_quality WHERE check_name = 'turbine_failed' ORDER BY turbine;
