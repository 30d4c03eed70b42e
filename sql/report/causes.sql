SELECT cause, sum(lost_kwh) AS lost_kwh
FROM energy_loss
WHERE month BETWEEN $first AND $month
GROUP BY cause
HAVING sum(lost_kwh) > 0
ORDER BY lost_kwh DESC, cause;
