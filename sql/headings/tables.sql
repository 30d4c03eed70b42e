-- A turbine's directions less a neighbour's, as circular means over a day in the site's zone.
CREATE OR REPLACE TABLE heading_days (
    turbine VARCHAR NOT NULL,
    month DATE NOT NULL,
    day DATE NOT NULL,
    neighbour VARCHAR NOT NULL,
    nacelle_direction_deg DOUBLE,
    wind_direction_deg DOUBLE
);

-- The days on which a heading jumped against the neighbours'. A later month moves none of them.
CREATE OR REPLACE TABLE heading_jumps (
    turbine VARCHAR NOT NULL,
    day DATE NOT NULL, -- The first with the new heading.
    month DATE NOT NULL, -- The month at whose end it was found.
    tied BOOLEAN NOT NULL -- It may be a neighbour's jump, the other way.
);
