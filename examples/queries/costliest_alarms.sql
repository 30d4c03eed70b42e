-- Which alarms cost the most in the last twelve months?
SELECT
    code,
    max(message) AS message,
    count(DISTINCT turbine) AS turbines,
    sum(hours) AS hours,
    sum(lost_kwh) / 1000 AS lost_mwh,
    sum(lost_value) AS lost_value
FROM alarm_losses
WHERE month > (SELECT max(month) FROM availability) - INTERVAL 12 MONTH
GROUP BY code
ORDER BY lost_mwh DESC NULLS LAST, code
LIMIT 10;
