"""The cause and the advice of a finding for which no step knew better."""

from dataclasses import replace

from windvitals.methods.findings.finding import Cause, Finding, Kind

CAUSES: dict[Kind, Cause] = {
    "underperformance": "unknown",
    "improvement": "unknown",
    "anemometer_shift": "anemometer",
}
OF_A_TURBINE: dict[Kind, str] = {
    "underperformance": (
        "Have the blades inspected for dirt and damage, and their zero pitch and the yaw alignment "
        "checked. Ask what was done to the turbine when it began."
    ),
    "improvement": (
        "Ask what was done to the turbine then: the others may gain from it too. Enter it under "
        "[[events]] to have it tested."
    ),
    "anemometer_shift": "Have the anemometer and its transfer function checked.",
    "sensor_fault": "Have the sensor and its logging checked.",
    "setting_change": "Ask the service provider for the controller's log of parameter changes.",
    "derating": (
        "Ask who limited the power, and why. If it was ordered, declare it under "
        "[[operating_rules]] or export the set point."
    ),
    "icing": "Check the ice detection, and the blade heating if there is one.",
    "downtime": "Hold the stops against the alarm log and the service reports.",
    "data_gap": "Export the period again. If it stays empty, check the logger and its link.",
}
OF_THE_FARM: dict[Kind, str] = {
    "underperformance": (
        "Ask about grid limits, and about changes to all anemometers or controllers. A mast or a "
        "farm nearby can show whether energy is at stake."
    ),
    "derating": (
        "Ask the grid operator and the trader for their orders, and check the park controller. "
        "Declare an order under [[operating_rules]], or export the set point."
    ),
    "downtime": "Ask the grid operator for its outage record, and read the substation's log.",
    "data_gap": "Export the period again. If it stays empty, check the SCADA server and its link.",
}
FROM_THE_START = (
    "Have the blades' zero pitch, the yaw alignment and the controller's settings compared with "
    "the commissioning records, and the anemometer's calibration checked."
)


def completed(finding: Finding) -> Finding:
    """The finding with advice, and with a cause if its kind has one."""
    advice = OF_A_TURBINE[finding.kind]
    if finding.turbine is None:
        advice = OF_THE_FARM.get(finding.kind, advice)
    elif finding.kind == "underperformance" and finding.finding_id.endswith("/first_day"):
        advice = FROM_THE_START
    cause = finding.cause or CAUSES.get(finding.kind)
    return replace(finding, cause=cause, advice=finding.advice or advice)
