-- The sheets of the month's workbook. A column's name is its heading, and ends with its unit.

-- name: budget
SELECT
    step AS "Step",
    energy_kwh / 1000 AS "Month (MWh)",
    value AS "Month (money)",
    year_to_date_kwh / 1000 AS "Year to date (MWh)",
    year_to_date_value AS "Year to date (money)",
    basis AS "Basis"
FROM budget_variance
WHERE month = $month
ORDER BY position;

-- name: budget_months
SELECT month AS "Month", step AS "Step", energy_kwh / 1000 AS "Energy (MWh)", value AS "Value (money)", basis AS "Basis"
FROM budget_variance
WHERE month BETWEEN $first AND $month
ORDER BY month, position;

-- name: meter
SELECT
    month AS "Month",
    actual_kwh / 1000 AS "Actual (MWh)",
    measured_at AS "Measured at",
    turbines_kwh / 1000 AS "Turbines (MWh)",
    meter_kwh / 1000 AS "Meter (MWh)",
    meter_coverage AS "Meter coverage (%)",
    electrical_loss AS "Electrical loss (%)",
    lost_kwh / 1000 AS "Lost to known causes (MWh)",
    coverage AS "Turbine data coverage (%)"
FROM farm_energy
WHERE month BETWEEN $first AND $month
ORDER BY month;

-- name: yield
SELECT
    p50_kwh / 1000 AS "P50 (MWh)",
    p90_kwh / 1000 AS "P90 (MWh)",
    p90_one_year_kwh / 1000 AS "P90 of one year (MWh)",
    budget_kwh / 1000 AS "Budget (MWh)",
    measured_at AS "Measured at",
    usual_loss AS "Usual losses (%)",
    electrical_loss AS "Electrical loss (%)",
    months AS "Months fitted",
    last_month AS "Last month",
    products AS "Reanalyses"
FROM long_term_yield;

-- name: contracts
WITH periods AS (
    SELECT 'month' AS period, * FROM contract_farm
    UNION ALL BY NAME SELECT 'month' AS period, * FROM contract_availability
    UNION ALL BY NAME
    SELECT CASE WHEN is_over THEN 'contract year' ELSE 'contract year to date' END AS period, *
    FROM contract_years
)
SELECT
    contract AS "Contract",
    period AS "Period",
    year AS "Contract year",
    coalesce(turbine, 'Together') AS "Turbine",
    basis AS "Basis",
    availability AS "Availability (%)",
    guarantee AS "Guarantee (%)",
    verdict AS "Verdict",
    certainty AS "Certainty",
    shortfall_kwh / 1000 AS "Shortfall (MWh)",
    shortfall_value AS "Shortfall (money)",
    available_hours AS "Available (h)",
    unavailable_hours AS "Unavailable (h)",
    excluded_hours AS "Excluded (h)",
    unknown_hours AS "No data (h)",
    allowance_hours AS "Allowance used (h)",
    unallocated_hours AS "To allocate (h)",
    energy_kwh / 1000 AS "Energy (MWh)",
    lost_kwh / 1000 AS "Lost while unavailable (MWh)"
FROM periods AS p
WHERE month = $month
ORDER BY contract, period DESC, year, p.turbine NULLS FIRST;

-- name: contract_stops
SELECT
    contract AS "Contract",
    turbine AS "Turbine",
    start_time AS "Start",
    end_time AS "End",
    hours AS "Time (h)",
    counts_as AS "Counts as",
    in_allowance AS "In allowance",
    category AS "Category",
    original_category AS "Original category",
    source AS "Source",
    agreement AS "Agreement",
    note AS "Note",
    lost_kwh / 1000 AS "Lost (MWh)",
    stop_id AS "Stop"
FROM contract_stops
WHERE month = $month
ORDER BY contract, turbine, start_time;

-- name: stops
-- Those that touch the month, each whole.
SELECT
    turbine AS "Turbine",
    start_time AS "Start",
    end_time AS "End",
    hours AS "Time (h)",
    category AS "Category",
    source AS "Source",
    code AS "Code",
    message AS "Message",
    lost_kwh / 1000 AS "Lost (MWh)",
    stop_id AS "Stop"
FROM stops
WHERE start_time < $end::TIMESTAMP AND end_time > $start::TIMESTAMP
ORDER BY turbine, start_time, stop_id;

-- name: unallocated
-- In the layout of a contract's file of allocations. A stop that every contract has allocated is done.
SELECT
    turbine AS "Turbine",
    start_time AS "Start",
    end_time AS "End",
    NULL::VARCHAR AS "Category",
    NULL::VARCHAR AS "Note",
    hours AS "Duration (h)",
    lost_kwh / 1000 AS "Lost (MWh)"
FROM stops
WHERE lacks_alarm AND start_time < $end::TIMESTAMP AND end_time > $first AND stop_id NOT IN (
    SELECT stop_id FROM contract_stops WHERE stop_id IS NOT NULL
    GROUP BY stop_id HAVING count(agreement) = count(*)
)
ORDER BY hours DESC, stop_id;

-- name: turbines
SELECT
    turbine AS "Turbine",
    a.energy_kwh / 1000 AS "Energy (MWh)",
    a.lost_kwh / 1000 AS "Lost to known causes (MWh)",
    a.lost_value AS "Lost (money)",
    time_availability AS "Availability by time (%)",
    production_availability AS "Availability by energy (%)",
    a.coverage AS "Data coverage (%)",
    fleet_ratio - 1 AS "Against the fleet (%)",
    fleet_ratio_low - 1 AS "Interval from (%)",
    fleet_ratio_high - 1 AS "Interval to (%)"
FROM availability AS a
LEFT JOIN health_index USING (turbine, month)
WHERE month = $month
ORDER BY turbine;

-- name: losses
SELECT
    turbine AS "Turbine",
    cause AS "Cause",
    hours AS "Time (h)",
    lost_kwh / 1000 AS "Lost (MWh)",
    lost_value AS "Lost (money)",
    unknown_hours AS "Loss unknown (h)"
FROM energy_loss
WHERE month = $month
ORDER BY turbine, lost_kwh DESC NULLS LAST, cause;

-- name: alarms
SELECT
    turbine AS "Turbine",
    code AS "Code",
    message AS "Message",
    category AS "Category",
    events AS "Events",
    hours AS "Time (h)",
    lost_kwh / 1000 AS "Lost (MWh)",
    lost_value AS "Lost (money)"
FROM alarm_losses
WHERE month = $month
ORDER BY lost_kwh DESC NULLS LAST, turbine, code;

-- name: notes
SELECT severity AS "Severity", check_name AS "Check", turbine AS "Turbine", file AS "File", message AS "Message"
FROM data_quality
WHERE severity = 'error' OR (severity = 'warning' AND coalesce(month = $month, true))
ORDER BY ALL;
