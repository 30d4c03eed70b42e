-- Events count for a month only as far as they reach into it.
SELECT
    m.month,
    sum(hash(
        e.turbine_id, e.start_time, least(e.end_time, m.end_time), e.code, e.message, e.category,
        e.stops
    ))::VARCHAR
FROM events AS e
JOIN months AS m ON e.start_time < m.end_time AND e.end_time > m.start_time
GROUP BY m.month;
