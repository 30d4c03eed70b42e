"""Columns are found under headers that no list in the product holds."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from windvitals.readers.formats.presets.hints import Hints
from windvitals.readers.guessing.inventory import Family
from windvitals.readers.guessing.kinds import UnknownTableError, map_table
from windvitals.readers.guessing.profiles import Column, is_regular

N = 120
RANDOM = np.random.default_rng(3)
WIND = RANDOM.weibull(2, N) * 8
POWER = 2000 * np.minimum(WIND / 12, 1) ** 3
DIRECTION = RANDOM.uniform(0, 360, N)
START = datetime(2024, 3, 13)
SECONDS = np.cumsum(RANDOM.integers(1, 9000, N)).tolist()
# A key in lower case is what the column must be mapped to. Those with ~ are near misses.
VALUES = {
    "time": [START + timedelta(minutes=10 * (n // 2)) for n in range(N)],
    "turbine": [21, 22] * (N // 2),
    "power_kw": POWER + RANDOM.normal(0, 15, N),
    "wind_speed_ms": WIND,
    "wind_speed_std_ms": WIND / 9,
    "wind_direction_deg": DIRECTION,
    "nacelle_direction_deg": DIRECTION,
    "temperature_c": RANDOM.normal(8, 4, N),
    "pressure_hpa": RANDOM.normal(990, 4, N),
    "humidity_pct": RANDOM.uniform(40, 99, N),
    "pitch_deg": np.maximum(WIND - 12, 0),
    "rotor_speed_rpm": np.clip(WIND * 1.7, 6, 15),
    "power_setpoint_kw": [2000] * N,
    "downtime_s": [0] * N,
    "~turbine": [7000] * N,
    "~power": POWER,
    "~wind": WIND,
    "~heat": RANDOM.normal(25, 4, N),
    "~vane": RANDOM.normal(0, 8, N),
    "~rpm": np.clip(WIND * 170, 600, 1500),
    "~meter": np.cumsum(POWER),
    "~state": ["Run", "Run", "Run", "Stop"] * (N // 4),
    "~row": range(N),
    "start": [START + timedelta(seconds=s) for s in SECONDS],
    "end": [START + timedelta(seconds=s + 75) for s in SECONDS],
    "~later": [START + timedelta(seconds=s + 20) for s in SECONDS],
    "duration": ["00:01:15"] * N,
    "code": [101, 102, 103] * (N // 3),
    "message": ["Pitch fault blade", "Grid voltage low", "Yaw motor is hot"] * (N // 3),
    "severity": ["Alarm", "Alarm", "Warning"] * (N // 3),
    "category": ["Turbine", "Utility", "Turbine"] * (N // 3),
}

TABLES = {
    "Vestas-like": """time=TTimeStamp; turbine=Unit; ~power=Grd_Prod_PsblePwr_Avg;
        ~power=Grd_Prod_ReactPwr_Avg; ~power=Grd_Prod_Pwr_Max; power_kw=Grd_Prod_Pwr_Avg;
        ~wind=Amb_WindSpeed_Est_Avg; wind_speed_ms=Amb_WindSpeed_Avg; ~heat=Nac_Temp_Avg;
        wind_speed_std_ms=Amb_WindSpeed_Std; ~vane=Amb_WindDir_Relative_Avg; ~rpm=Gen_RPM_Avg;
        wind_direction_deg=Amb_WindDir_Abs_Avg; temperature_c=Amb_Temp_Avg;
        pitch_deg=Blds_PitchAngle_Avg; rotor_speed_rpm=Rtr_RPM_Avg;
        nacelle_direction_deg=Nac_Direction_Avg""",
    "Siemens-like": """time=TimeStamp; turbine=StationId; ~power=wtc_PowerRef_endvalue;
        power_kw=wtc_ActPower_mean; ~power=wtc_ActPower_stddev; wind_speed_ms=wtc_AcWindSp_mean;
        temperature_c=wtc_AmbieTmp_mean; ~heat=wtc_GeOilTmp_mean; pitch_deg=wtc_PitcPosA_mean;
        rotor_speed_rpm=wtc_MainSRpm_mean; nacelle_direction_deg=wtc_NacelPos_mean""",
    "Greenbyte": """time=Date and time; ~wind=Long Term Wind (m/s);
        ~wind=Wind speed Sensor 1 (m/s); ~wind=Density adjusted wind speed (m/s);
        wind_speed_ms=Wind speed (m/s); ~wind=Wind speed, Maximum (m/s);
        ~wind=Wind speed Sensor 1, Standard deviation (m/s);
        wind_speed_std_ms=Wind speed, Standard deviation (m/s); ~power=Energy Export (kWh);
        ~power=Potential power default PC (kW); ~power=Power, Minimum (kW); power_kw=Power (kW);
        ~power=Reactive power (kvar); ~power=Power factor (cosphi); ~heat=Nacelle temperature (°C);
        ~heat=Ambient temperature (converter) (°C); temperature_c=Nacelle ambient temperature (°C);
        wind_direction_deg=Wind direction (°); nacelle_direction_deg=Nacelle position (°);
        ~vane=Vane position 1+2 (°); pitch_deg=Blade angle (pitch position) A (°);
        rotor_speed_rpm=Rotor speed (RPM); ~rpm=Generator RPM (RPM);
        power_setpoint_kw=Turbine Power setpoint (kW); ~power=Lost Production to Downtime (kWh)""",
    "German": """turbine=Anlage; time=Zeit; ~wind=Wind max. [m/s]; ~power=Blindleistung [kvar];
        wind_speed_ms=Wind Ø [m/s]; ~power=Verfügbare Leistung [kW]; power_kw=Leistung Ø [kW];
        ~meter=Energie prod. [kWh]; rotor_speed_rpm=Drehzahl Ø [1/min]; ~heat=Getriebetemperatur;
        temperature_c=Außentemperatur [°C]; nacelle_direction_deg=Gondelposition [°];
        wind_direction_deg=Windrichtung; pressure_hpa=Luftdruck; humidity_pct=Luftfeuchte;
        pitch_deg=Blattwinkel; power_setpoint_kw=Leistungssollwert; ~state=Status""",
    "French": """time=Horodatage; turbine=Éolienne; ~power=Puissance réactive;
        ~power=Puissance théorique; power_kw=Puissance active moyenne;
        wind_speed_ms=Vitesse du vent; wind_speed_std_ms=Écart-type vitesse du vent;
        rotor_speed_rpm=Vitesse rotor (tr/min); wind_direction_deg=Direction du vent;
        ~heat=Température palier; temperature_c=Température extérieure; pitch_deg=Angle de pale""",
    "Spanish": """time=Fecha; turbine=Aerogenerador; ~power=Potencia reactiva;
        power_kw=Potencia activa (kW); ~wind=Velocidad viento máxima;
        wind_speed_ms=Velocidad del viento; wind_direction_deg=Dirección del viento;
        temperature_c=Temperatura ambiente; nacelle_direction_deg=Posición góndola""",
    "Chinese": """time=时间; turbine=风机编号; ~power=无功功率; ~power=理论功率;
        power_kw=有功功率(kW);
        ~wind=最大风速; wind_speed_ms=平均风速(m/s); wind_direction_deg=风向; ~heat=齿轮箱油温;
        temperature_c=环境温度""",
    "terse": """time=Tmstamp; turbine=TurbID; wind_speed_ms=Wspd; ~vane=Wdir; temperature_c=Etmp;
        ~heat=Itmp; nacelle_direction_deg=Ndir; pitch_deg=Pab1; ~vane=Prtv; power_kw=Patv""",
    "capitals": """time=TIMESTAMP; turbine=WTG_ID; ~power=THEORETICALPOWER; ~power=MAXPOWER;
        ~power=POWERAVAILABLE; power_kw=ACTIVEPOWER; ~wind=WINDSPEEDMAX; wind_speed_ms=WINDSPEED;
        wind_speed_std_ms=WINDSPEEDSTD; wind_direction_deg=WINDDIRECTION; ~heat=GENERATORTEMP;
        temperature_c=AMBIENTTEMP""",
    "unknown language": """~row=Sor; time=Időpont; turbine=Gép; ~rpm=Fordulat; ~heat=Hőfok;
        ~meter=Számláló; power_kw=Teljesítmény; wind_speed_ms=Szélsebesség""",
    "alarm list": """~row=Event ID; turbine=Device; start=Detected; ~later=Acknowledged; end=Reset;
        duration=Duration; code=Alarm no.; message=Description; severity=Type; category=Group;
        ~wind=Wind speed; ~power=Power""",
    "German alarms": """turbine=WEA; start=Beginn; end=Ende; code=Fehlernummer; message=Meldung""",
}


def mapped(table):
    pairs = [pair.strip().split("=") for pair in table.split(";")]
    columns = [Column(header, "", tuple(map(str, VALUES[key]))) for key, header in pairs]
    expected = {key: header for key, header in pairs if key[0] != "~"}
    return map_table(Family(Hints(), is_regular(columns), columns=columns), None), expected


@pytest.mark.parametrize("name", TABLES)
def test_columns_are_found_and_near_misses_left(name):
    (mapping,), expected = mapped(TABLES[name])
    assert mapping.headers == expected
    assert mapping.kind == ("alarms" if "start" in expected else "scada")


@pytest.mark.parametrize("decoy", ["Theoretical power (kW)", "Reactive power", "Power max"])
def test_a_near_miss_is_not_taken_even_if_it_is_all_there_is(decoy):
    with pytest.raises(UnknownTableError, match="measured power"):
        mapped(f"time=Time; wind_speed_ms=Wind speed; ~power={decoy}")


def test_a_mast_with_a_remark_column_is_no_alarm_log():
    (mast,), expected = mapped(
        "time=Time; ~wind=spd40mn; wind_speed_ms=spd80mn; ~turbine=Logger ID; ~state=Remark"
    )
    assert (mast.kind, mast.headers) == ("mast", expected)


def test_a_mast_beside_the_turbine_is_a_second_source():
    (scada, mast), expected = mapped(
        "time=Time; ~wind=Lidar 120m speed; ~wind=Mast 40m speed; ~wind=Mast 90m speed; "
        "wind_speed_ms=Nacelle wind speed; power_kw=Power"
    )
    assert scada.headers == expected
    assert (mast.kind, mast.headers["wind_speed_ms"]) == ("mast", "Mast 90m speed")


@pytest.mark.parametrize(
    ("power", "wind", "names"),
    [
        ("{turbine} Power (kW)", "{turbine} Wind speed (m/s)", ("WTG 01", "WTG 02")),
        ("active_power_{turbine}_avg", "wind_speed_{turbine}_avg", ("1", "2", "10")),
        ("P_{turbine}", "WS_{turbine}", ("North", "South")),
        ("{turbine}.Leistung", "{turbine}.Wind", ("WEA-A", "WEA-B")),
    ],
)
def test_the_wide_layout(power, wind, names):
    columns = [f"~power={power.format(turbine=name)}" for name in (*names, "Total")]
    columns += [f"~wind={wind.format(turbine=name)}" for name in names]
    (mapping,), _ = mapped("; ".join(["time=Time", *columns]))
    assert mapping.headers == {"time": "Time", "power_kw": power, "wind_speed_ms": wind}
    assert set(mapping.turbines) == set(names)
