-- The notes that bear on the months from $first, and whatever is set aside, gravest first.
-- Equal messages are counted together, and each check keeps its $most latest.
WITH messages AS (
    SELECT
        severity,
        check_name,
        message,
        min(file) AS file,
        count(DISTINCT file) AS files,
        min(turbine) AS turbine,
        count(DISTINCT turbine) AS turbines,
        min(month) AS first_month,
        max(month) AS last_month,
        sum(rows_affected) AS rows_affected
    FROM data_quality
    WHERE month IS NULL OR ((month <= $month OR $is_latest) AND (month >= $first OR severity = 'error'))
    GROUP BY severity, check_name, message
)
SELECT
    *,
    count(*) OVER same_check AS check_messages,
    sum(rows_affected) OVER same_check AS check_rows,
    row_number() OVER (
        same_check ORDER BY last_month DESC NULLS FIRST, rows_affected DESC, turbine, message
    ) AS place
FROM messages
WINDOW same_check AS (PARTITION BY severity, check_name)
QUALIFY place <= $most
ORDER BY list_position(['error', 'warning', 'info'], severity), check_name, place;
