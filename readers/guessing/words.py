"""The words that vendors and languages use in headers, as patterns over `words_of(header)`."""

import re
from dataclasses import dataclass
from functools import lru_cache

from windvitals.readers.formats.layout import plain, unaccented
from windvitals.readers.values.stamps import MONTHS

# As in WINDSPEEDMAX and maxpower.
GLUED_STATISTIC = re.compile(
    r"(?<=[a-z]{2})(avg|mean|max|min|stddev|stdev|std)\b|\b(avg|max|min|std)(?=p[ow]|w[is]|te|act)"
)


@lru_cache(maxsize=4096)
def words_of(header: str) -> str:
    """Lower-case words without accents: `wtc_ActPower2` gives `wtc act power 2`."""
    text = re.sub(r"[kKM]W(h?)(?![a-z])|hPa", lambda unit: f" {unit[0].lower()} ", header)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", unaccented(text))
    text = " ".join(re.findall(r"[^\W\d_]+|\d+", plain(text).replace("ı", "i")))
    return GLUED_STATISTIC.sub(lambda word: f" {word[0]} ", text).replace("  ", " ").strip()


def says(pattern: str, header: str) -> bool:
    """Whether a header has one of the pattern's words."""
    return bool(pattern) and re.search(pattern, words_of(header)) is not None


def without_averaging_time(header: str) -> str:
    """`WindSpeed_5min_avg` without the 5 minutes, which are no minimum."""
    # A number that stands apart from its "min" may be a sensor's or a blade's.
    gap = r"[ _-]?" if says(MEAN, header) else r"(?:-?|(?<=[05]) )"
    minutes = rf"(?<!\d)(?:[1235]|10|15|20|30|60){gap}(?i:min(?:ute[ns]?|s)?)(?![a-z])"
    return re.sub(minutes, " ", header)


SNAPSHOT = r"\b(inst\w*(?<!ed)|snap\w*|sampled?|smp|last|latest|spot|moment\w*|aktuell\w*)\b|瞬时"
MEAN = r"\b(avg|ava|ave|av|average|mean|moy\w*|medi[ao]|prom\w*|gem|sredni\w|ort)\b|mittel|平均"
DEVIATION = r"\b(std\w*|sd|st ?dev|dev|sigma)\b|deviat|abweich|ecart|desv|标准差"
EXTREME = (
    r"\b(min|max)(i\w*)?\b(?<!10 min)(?<!\b[1ur] min)(?<!tr min)|\bpeak|gust|\bboe|rafale|最[大小]"
)
NOT_A_VALUE = r"\b(count|cnt|quality|flag|status|valid|samples|alarm|error|code|counter)\b"
MODELLED = (
    r"theor|t[ée]oric|teore|teorik|potential|potenti[ae]l|potenzial|possib|psble|expect|availab|"
    r"\bavail|estim|\best\b|forecast|predict|prevu|calc|curve|kurve|long term|era ?5|merra|"
    r"verfugbar|moglich|erwart|disponib|esperad|budget|normali[sz]|理论|预测"
)
DEMANDED = r"set ?point|\bs ?p$|\bset\b|limit|\bref\b|referen|demand|soll|consign|target|cmd|设定"
MAST = r"mast\b|\bmat\b|\bmet\b|\bmeteo|lidar|li dar|sodar|\btorre|测风塔"
REMOTE = r"lidar|li dar|sodar"
COMPONENT = (
    r"gear|\bgen\b|generat|bear|\bbrg|\boil|\bol\b|conv|invert|stator|rotor|hub|trafo|transf|cabin|"
    r"cool|water|hydr|brake|motor|batter|panel|control|\bcont\b|winding|phase|spinner|tower|slip|"
    r"inside|intern|indoor|interi|innen|getriebe|lager|umrichter|palier|huile|multipli|aceite|"
    r"rodamiento|cpu|logger|\btop\b|\bbox|blade|pitch|grid|\bdew|齿轮|发电机|轴承|柜"
)
NACELLE = r"\bnac\b|nacel|gondel|gondol|navicella|机舱"
TURBINE = (
    r"turb(?!ul)|\b(wtg|wt|wea|wec|wka|device|asset|unit|station|machine|plant ?no|tid)\b|anlage|"
    r"eolien|aerogen|\baero\b|maquina|molle|molen|风机|机组|турбин|вэу"
)
POWER = (
    r"power|\bpwr|\bpow\b|leistung|puissance|poten[cz]i?a|vermogen|\beffekt|\bmoc\b|\bguc|\bteho|"
    r"vykon|功率|出力|мощност"
)
# Umrichter, Nachricht, Bericht and Einrichtung hold the letters of Richtung, and are none.
DIRECTION = (
    r"dir\b|direc|direz|(?<!ein)(?<!vor)(?<!nach)(?<!be)(?<!\bin)richt(?!er|ig)|retning|riktning|"
    r"kierunek|\byon|风向|направлен"
)
# To the east or the north, with its height, as in u100 and "100m v component of wind".
WIND_COMPONENT = r"(?:([uv])(?: wind)? ?(\d+)?(?: m)?(?: m ?s.*)?|(\d+) m ([uv]) component.*)"
WIND = r"wind|\bwd\b|\bvent[o]?\b|viento|\bvind|wiatr|ruzgar|tuul|ветр"


@dataclass(frozen=True)
class Wording:
    """A signal's names: `sure` ones, `weak` ones that need other evidence, and near misses."""

    sure: str
    weak: str = ""
    never: str = ""


_SPEED = Wording(
    sure=rf"(?=.*({WIND}))(?=.*(speed|\bsp\b|spd|\bvel|geschw|vitesse|snelheid|hastig|predkosc|"
    r"\bhiz|nopeus|скорост))|\bw ?spd|\bws\b|wspeed|\bv ?wind|anemo|风速|風速",
    weak=rf"{WIND}|\bspd\b|(^|mast |dar |\bm )speed|^v\b|^vel|^vitesse|^geschw",
    never=rf"{DIRECTION}|rotor|\bgen\b|generat|rpm|turbul|\bti\b|shear|vertic|{POWER}|winding|"
    rf"{DEMANDED}|\bcut|angle|vane|temp|farm|park",
)

WORDING: dict[str, Wording] = {
    "power_kw": Wording(
        sure=rf"{POWER}|\bp ?(atv|act\w*|out|el)\b|^wtur w\b",
        weak=r"\bp\b(?! \d+ m)|\b[km]wh?\b|energ|produ[ckz]|output|generation|ertrag|yield|发电量",
        never=r"react|reakt|blind|reatt|reativ|bierna|\bk?va?r\b|\bk?va\b|appar|schein|aparente|"
        r"factor|faktor|facteur|\bcos|rated|nominal|nenn|\blos[st]|curtail|consum|import|\baux|"
        r"verbrauch|cumul|accum|zahler|meter read|lifetime|farm|park|pitch|\bcp\b|coeff|temp|"
        rf"\bred\b|supply|无功|реактив|{DEMANDED}",
    ),
    "wind_speed_ms": _SPEED,
    "wind_speed_std_ms": _SPEED,
    "wind_direction_deg": Wording(
        sure=rf"(?=.*({WIND}))(?=.*({DIRECTION}))|\bw ?dir\b|^wa\b|^wd\b(?! spd)|风向|風向",
        weak=DIRECTION,
        never=rf"\brel|vane|misalign|offset|veer|yaw|^({NACELLE})(?!.*({WIND}))|\bn ?dir|相对",
    ),
    "nacelle_direction_deg": Wording(
        sure=rf"(?=.*({NACELLE}|yaw|azimut))(?=.*({DIRECTION}|pos|angle|winkel|orient|heading|angulo|"
        r"位置))|^ya\b|\bn ?dir\b",
        weak=r"\byaw\b|azimut|orientac",
        never=rf"{WIND}|misalign|temp|cable|rotor|{DEMANDED}",
    ),
    "temperature_c": Wording(
        sure=r"(?=.*(temp(?!s\b|o\b)|tmp|\bt\b|sicak|температур))(?=.*(\bamb|\bout|\bext|\bair\b|"
        r"\benv|aussen|umgebung|luft|buiten|\bude|zewn|otocz|ortam|наруж))|^ot\b|\be ?tmp|"
        r"\bt ?(amb|ext|air)\b|环境温度|外気温",
        weak=r"^(turbine |wtg |mast )?(\d+ (\d+ )?m )?(temp(?!s\b|o\b)\w*|tmp|温度|气温)"
        rf"( (\d+|m|c|k|f|deg\w*|celsius|kelvin|{MEAN}))*$|^t \d+ m\b|^t( c| avg)?$",
        never=COMPONENT,
    ),
    "pressure_hpa": Wording(
        sure=r"baro|luftdruck|(air|atm\w*|amb\w*) pres|pres\w* atm|气压|^bp\b",
        weak=r"\bpres|druck|^p \d+ m\b|\bhpa\b",
        never=COMPONENT,
    ),
    "humidity_pct": Wording(
        sure=r"humid|humed|umid|feucht|\brh\b|\brel ?h(um)?\b|\bhum\b|湿度", never=COMPONENT
    ),
    "air_density_kgm3": Wording(sure=r"densi|dichte|\brho\b|密度", never=rf"{WIND}|{POWER}"),
    "pitch_deg": Wording(
        sure=r"pitc|\bpth\b|blade ?(\w )?(angle|pos)|blattwinkel|calage|angle (de )?pale|^ba\b|"
        r"angulo (de )?(pala|paso)|\bpab\b|桨距|桨叶角",
        never=rf"{DEMANDED}|temp|motor|current|rate|speed|pres|batter|torque|volt",
    ),
    "rotor_speed_rpm": Wording(
        sure=r"(?=.*(rotor|\brtr|\brot\b|main s|\blss))(?=.*(speed|spd|rpm|drehzahl|vitesse|veloc|"
        r"toeren))|^rs\b|(叶|风)轮转速",
        weak=r"\brpm\b|drehzahl|rotation",
        never=rf"\bgen|{DEMANDED}|temp",
    ),
    "power_setpoint_kw": Wording(
        sure=rf"(?=.*({POWER}|^p\b))(?=.*(set ?point|limit|soll|consign|设定|\bsp$))",
        never=r"react|blind|factor|\bcos|farm|park|time|duration",
    ),
    "downtime_s": Wording(
        sure=r"down ?time|(shut ?down|stop\w*|outage|fault) (duration|time|sec)|stillstand|"
        r"ausfallzeit|(temps|duree) d arret|tiempo (de )?parad",
        never=r"energ|\blos[st]|\bkwh|produc",
    ),
}

TIME = r"time|date|stamp|\bts\b|\bdt\b|dttm|zeit|datum|fecha|hora|heure|\bdata\b|\bora\b|epoch|时间"
MONTH = r"month|monat|\bmois\b|\bmes(e)?\b|maand|period|zeitraum"
START = r"start|begin|\bon\b|\bfrom\b|\bvon\b|debut|inicio|inizio|raised|activ|detect|kommt|开始"
END = (
    r"\bend|\boff\b|\bto\b|stop|until|\bbis\b|\bfine?\b|\bfim\b|final|reset|clear|resolv|geht|结束"
)

# In the names of files and sheets.
TURBINE_NAME = re.compile(
    r"(?<![a-z])(?:wtg|wt|wea|wec|wka|turbine|turbina|eolienne|aero|ag|t|e)[ _-]?\d{1,3}(?!\d)",
    re.I,
)
_MONTH = rf"(?<![a-z])(?:{'|'.join(sorted(MONTHS, key=len, reverse=True))})(?![a-z])"
_YEAR = r"(?:19|20)\d\d"
_DATE = (
    rf"(?<!\d)(?:\d\d[-.]\d\d[-.]{_YEAR}|{_YEAR}(?:[-_.]?(?:q[1-4]|[01]\d(?:[-_.]?[0-3]\d)?"
    rf"(?:[T_-]?\d{{4,6}})?))?)(?!\d)|{_MONTH}"
)
DATES = re.compile(rf"(?:{_DATE})(?:[-_. ]*(?:{_DATE}))*", re.I)
