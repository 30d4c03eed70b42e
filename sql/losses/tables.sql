-- The records that have a cause of loss. An unknown loss is NULL.
CREATE OR REPLACE TABLE record_losses (
    turbine_id INTEGER NOT NULL,
    month DATE NOT NULL,
    time TIMESTAMP NOT NULL,
    cause TINYINT NOT NULL,
    lost_kw DOUBLE
);

-- The curtailed energy of energy_loss, by what ordered it. Key: site, turbine, month, reason.
CREATE OR REPLACE TABLE results.curtailment (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    reason VARCHAR NOT NULL, -- The name of an operating rule, or set point, or alarm log.
    hours DOUBLE, -- Hours of the records that were stopped or held back for this reason.
    lost_kwh DOUBLE, -- Potential less actual energy; NULL if the potential is unknown throughout.
    lost_value DOUBLE -- lost_kwh at the site's price_per_mwh.
);
