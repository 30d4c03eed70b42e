-- Until they are drawn again, the changes in performance whose evidence does not rule out the
-- anemometer are unconfirmed. The other findings keep no certainty.

UPDATE results.findings
SET certainty = 'unconfirmed'
WHERE kind IN ('underperformance', 'improvement') AND NOT regexp_matches(
    evidence, 'rotor, not the anemometer|an anemometer (explains|alone does not explain)'
);
