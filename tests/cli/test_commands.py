import re
import socket

import pytest

from tests.sites import command, query, value, without_server
from windvitals.cli.terminal import say


def test_the_demo_finds_each_planted_fault_and_accuses_no_healthy_turbine(demo_site):
    findings = query(demo_site, "SELECT coalesce(turbine, 'farm') AS turbine, kind FROM findings")
    assert set(map(tuple, findings.to_numpy())) == {
        ("T02", "downtime"),
        ("T03", "underperformance"),
        ("T05", "anemometer_shift"),
        ("T06", "underperformance"),
        ("T07", "derating"),
        ("T07", "setting_change"),
    }
    assert value(demo_site, "SELECT status FROM dynamic_health_index") == "ok"


def test_the_demo_prints_its_findings_costliest_first(demo_site):
    printed = (demo_site / "printed.txt").read_text(encoding="utf-8")
    assert "T03: underperformance, 2024-04" in printed
    lost_mwh = [float(mwh) for mwh in re.findall(r"(?m)^\d\. .* ([\d.]+) MWh lost", printed)]
    assert len(lost_mwh) == 4
    assert lost_mwh == sorted(lost_mwh, reverse=True)
    assert str(demo_site / "out" / "report.html") in printed


def test_the_demo_prints_what_its_repair_brought_back_and_doubts_no_mended_vane(demo_site):
    printed = " ".join((demo_site / "printed.txt").read_text(encoding="utf-8").split())
    assert "T06: wind vane realigned, 2024-06-17" in printed
    assert "of the fault's loss came back" in printed
    assert "have the vane" not in printed


def test_an_unreadable_file_is_set_aside_and_the_rest_published(site):
    (site / "data/scada-broken.csv").write_bytes(bytes(range(256)) * 4)
    done = command("run", site, env=without_server())
    assert done.returncode == 3
    assert "scada-broken.csv" in done.stderr
    assert "Flow run" not in done.stderr
    assert value(site, "SELECT count(energy_ratio) FROM health_index") == 12
    assert query(site, "FROM runs ORDER BY run_id").outcome.tolist() == ["done", "set_aside"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("run", "{}/nowhere"), "windvitals init"),
        (("run", "{}", "--month", "12/2023"), "YYYY-MM"),
        (("backfill", "{}", "--from", "2023-12", "--to", "2023-09"), "Swap"),
        (("report", "{}/nowhere"), "windvitals backfill"),
        (("dynamics", "{}"), "[[high_frequency]]"),
    ],
)
def test_a_mistake_gets_one_message_and_exit_2(site, arguments, message):
    done = command(*(argument.format(site) for argument in arguments))
    assert done.returncode == 2
    assert message in done.stderr
    assert "Traceback" not in done.stderr


def test_a_configured_server_that_is_down_is_named(site):
    # Bound but not listening: it refuses connections, and no other test's server can take it.
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{reserved.getsockname()[1]}/api"
        done = command("run", site, env=without_server() | {"PREFECT_API_URL": url})
    assert done.returncode == 1
    assert f"{url} cannot be used" in done.stderr


def test_names_from_files_cannot_steer_the_terminal(capsys):
    say("[bold]T1\x1b[2J:smile:")
    assert capsys.readouterr().out == "[bold]T1 [2J:smile:\n"
