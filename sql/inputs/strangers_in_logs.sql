SELECT n.name, count(*)
FROM alarms
JOIN turbine_names AS n USING (turbine_id)
WHERE turbine_id NOT IN (SELECT turbine_id FROM fingerprints WHERE kind = 'scada')
GROUP BY n.name
ORDER BY n.name;
