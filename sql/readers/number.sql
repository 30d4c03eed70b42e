-- One cell as a number: NULL or NaN if it says that there is none, infinite if it is unreadable.
coalesce(
    {quick},
    CASE
        WHEN {cell} IS NULL OR list_contains({missing}, lower(trim({cell}))) THEN NULL
        WHEN regexp_full_match({cell}, {pattern}) THEN coalesce(
            try_cast(
                regexp_replace(
                    translate(regexp_replace({cell}, {padding}, '', 'g'), ',−–(', '.---'),
                    '^(.+)-$',
                    '-\1'
                ) AS DOUBLE
            ),
            'inf'::DOUBLE
        )
        ELSE 'inf'::DOUBLE
    END
)
