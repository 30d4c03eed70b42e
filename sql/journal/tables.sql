-- The events of site.toml, for each turbine that they are about. Key: site, event, turbine.
CREATE OR REPLACE TABLE results.journal (
    event VARCHAR NOT NULL, -- The event's name.
    turbine VARCHAR NOT NULL, -- The turbine's name.
    kind VARCHAR NOT NULL, -- upgrade, repair, sensor or note.
    first_day DATE NOT NULL, -- The first day of the work, in the site's time zone.
    last_day DATE NOT NULL, -- Its last day.
    is_site_wide BOOLEAN NOT NULL, -- Whether the entry names no turbine, and so is about all.
    acknowledges VARCHAR, -- The ids of the findings that a note names, separated by commas.
    tied_to VARCHAR, -- For a sensor event that may have moved the wind speed: neighbours, each_other, own_curve or nothing, as in wind_ties.
    wind_factor DOUBLE, -- What the wind speeds since the event are multiplied by, as last estimated; NULL if nothing ties them.
    wind_change_pct DOUBLE, -- How much higher the anemometer is taken to read than before the event.
    wind_error_pct DOUBLE, -- The standard error of that.
    is_final BOOLEAN -- Whether later months keep the factor.
);
