-- What the report shows of the losses analysis.

-- name: alarms
-- The costliest alarms from $first to $month. Beyond eight, the table is the better place to look.
SELECT
    code,
    arg_max(message, (hours, message)) AS message,
    arg_max(category, (hours, category)) AS category,
    count(DISTINCT turbine) AS turbines,
    min(turbine) AS turbine,
    sum(hours) AS hours,
    sum(lost_kwh) AS lost_kwh
FROM alarm_losses
WHERE month BETWEEN $first AND $month
GROUP BY code
HAVING sum(hours) > 0
ORDER BY lost_kwh DESC NULLS LAST, hours DESC, code
LIMIT 8;

-- name: any_alarm
-- A row if the site is known to have an alarm log.
SELECT true AS has_log FROM alarm_losses LIMIT 1;

-- name: orders
SELECT
    reason,
    count(DISTINCT turbine) AS turbines,
    min(turbine) AS turbine,
    sum(hours) AS hours,
    sum(lost_kwh) AS lost_kwh
FROM curtailment
WHERE month BETWEEN $first AND $month
GROUP BY reason
ORDER BY lost_kwh DESC NULLS LAST, reason;
