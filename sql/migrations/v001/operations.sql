-- What the checks found, and what could not be computed and why. Key: site, file, turbine, month, check_name, message.
CREATE TABLE results.data_quality (
    stage VARCHAR NOT NULL, -- The step that made the note.
    file VARCHAR, -- The file concerned, if any.
    turbine VARCHAR, -- The turbine concerned, if any.
    month DATE, -- The month concerned, if any.
    check_name VARCHAR NOT NULL, -- The check.
    severity VARCHAR NOT NULL, -- info, warning, or error when something was set aside.
    rows_affected BIGINT, -- Rows concerned.
    message VARCHAR NOT NULL -- What was found, its effect and the remedy.
);

-- The runs on this site. Key: site, run_id.
CREATE TABLE results.runs (
    run_id INTEGER NOT NULL, -- Counts up from 1.
    flow VARCHAR, -- monthly, backfill or dynamics.
    started_at TIMESTAMP, -- UTC start of the run.
    finished_at TIMESTAMP, -- UTC end of its computing; NULL if it was interrupted.
    first_month DATE, -- First month it computed; NULL if nothing was due.
    last_month DATE, -- Last month it computed.
    version VARCHAR, -- Version of windvitals.
    config_hash VARCHAR, -- Hash of the settings on which results depend.
    outcome VARCHAR -- done, set_aside, failed or interrupted.
);

-- The site itself. Key: site.
CREATE TABLE results.sites (
    timezone VARCHAR, -- The zone in which its months begin.
    price_per_mwh DOUBLE, -- The price behind every lost_value.
    currency VARCHAR, -- The currency of that price.
    first_month DATE, -- First month with results.
    last_month DATE -- Last month with results.
);

-- The labelled 10-minute records, published as Parquet only. Key: site, turbine, time.
CREATE TABLE results.records (
    turbine VARCHAR NOT NULL, -- The turbine's name.
    time TIMESTAMP NOT NULL, -- UTC start of the 10 minutes.
    month DATE NOT NULL, -- First day of the month, in the site's time zone.
    state VARCHAR NOT NULL, -- The first state that applies.
    wind_speed_ms DOUBLE, -- Nacelle wind speed as read, impossible values included.
    power_kw DOUBLE, -- Active power as read, impossible values included.
    expected_power_kw DOUBLE, -- What the turbine's model gives in this wind.
    potential_power_kw DOUBLE, -- The power without the loss named in loss_cause; NULL if unknown.
    loss_cause VARCHAR, -- The cause in energy_loss under which the record counts.
    normalised_wind_ms DOUBLE, -- Wind speed at the reference air density.
    wind_direction_deg DOUBLE, -- Wind direction.
    temperature_c DOUBLE, -- Ambient temperature; NULL if impossible.
    air_density_kgm3 DOUBLE, -- The air density used to normalise.
    pitch_deg DOUBLE, -- Blade pitch angle.
    mast_wind_speed_ms DOUBLE, -- Wind speed at the mast.
    alarm_s DOUBLE -- Seconds that the alarm log or downtime_s shows the turbine stopped.
);
