FROM findings ORDER BY lost_kwh DESC NULLS LAST, finding_id;
