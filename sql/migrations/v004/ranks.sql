-- When each content that was ever loaded was first saved, which is its rank in overlaps.
CREATE TABLE ranks (
    kind VARCHAR NOT NULL,
    content_hash VARCHAR NOT NULL,
    modified_ns BIGINT NOT NULL
);

INSERT INTO ranks SELECT kind, content_hash, max(modified_ns) FROM files GROUP BY ALL;
