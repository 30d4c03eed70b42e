-- A verification says in which wind it holds, and what it had to assume about the air.

ALTER TABLE results.verification ADD COLUMN mean_wind_ms DOUBLE;
ALTER TABLE results.verification ADD COLUMN assumed VARCHAR;

COMMENT ON COLUMN results.verification.mean_wind_ms IS 'Mean of the Rayleigh wind: warranty_mean_wind_ms if set, and else that of all valid normalised wind, calms and stops included.';
COMMENT ON COLUMN results.verification.assumed IS 'What the air density lacks: elevation, temperature, or elevation and temperature; NULL if nothing. A verdict that this could overturn is inconclusive.';
