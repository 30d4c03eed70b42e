"""Which findings a run announces."""

from windvitals.tasks.outputs.notify import new_findings, remembered


def announced(*runs):
    """Whether each run tells of a finding that has this certainty and acknowledgement."""
    before, told = [], []
    for certainty, note in runs:
        rows = [{"finding_id": "T/x", "certainty": certainty, "acknowledged_by": note}]
        told.append(bool(new_findings(rows, before)))
        before = remembered(rows)
    return told


def test_a_finding_is_new_once_and_again_when_it_is_confirmed():
    runs = [("unconfirmed", None)] * 2 + [("confirmed", None)] * 2
    assert announced(*runs) == [True, False, True, False]


def test_an_acknowledged_finding_is_news_only_once_it_has_outgrown_the_note():
    runs = [("unconfirmed", "known"), ("confirmed", "known"), *[("confirmed", None)] * 2]
    assert announced(*runs) == [False, False, True, False]
