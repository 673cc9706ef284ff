"""The words of headings, in English, French, German, Spanish and Portuguese, without accents."""

import re
from functools import lru_cache

from windsite.domain.evidence import Statistic
from windsite.readers.hints import TimePart
from windsite.readers.words.units import fold, parse_unit


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


WIND = _words("wind winds wnd vent viento vento")
SPEED = _words(
    "speed speeds spd ws wspd wsp wspeed windspd wndspd anem anemo anemometer anemometre anemometro cup "
    "ff vitesse vit geschwindigkeit geschw velocity vel veloc velocidad velocidade sknt sped hws vhor "
    "whor wdsp wspm velmedia velocita vindhastighet snelheid"
)
WEAK_SPEED = _words("v u uv vv wg")
# Speeds that give way to a plain mean at the same height.
DERIVED = _words("vector vec vect resultant forecast predicted normalised normalized adjusted")
DIRECTION = _words(
    "direction directions dir wd wdir wdr winddir wnddir vane dd drct richtung wr direccion direcao "
    "direccao girouette veleta windfahne dv rumbo direzione vindriktning richting rumo wddir"
)
TEMPERATURE = _words(
    "temperature temp tmp temperatur temperatura tair airt airtc ta tt atmp tmpc tmpf drybulb tem"
)
PRESSURE = _words(
    "pressure press pres baro barometer barometric bp ps psfc pression druck presion pressao qfe patm "
    "pstat pbaro"
)
HUMIDITY = _words("humidity hum rh relh rhum humid humidite feuchte feuchtigkeit humedad umidade humidade")
GUST = _words(
    "gust gusts gst wgust peak rafale rafales raf boe boee boen boeen bo spitze racha rachas rafaga "
    "rafagas rajada rajadas raffica stoot fx mxgst mxspd"
)
STATISTICS: dict[Statistic, frozenset[str]] = {
    "std": _words(
        "std sd stdev stddev stdv sdev dev deviation sigma sig dispersion ecart abweichung stabw "
        "desviacion desvio desv σ"
    ),
    "max": GUST
    | _words("max maximum maxi maximale maximal maxima maximo hi high highest hochste fastest vmax"),
    "min": _words("min minimum mini minimale minimal minima minimo lull lo low lowest vmin"),
    "mean": _words(
        "mean avg ave average averaged av moy moyen moyenne mittel mittlere mittelwert mw media medio med "
        "prom promedio"
    ),
}
# A heading with one of these words is about a measurement, and is not the measurement.
ABOUT = _words(
    "flag flags qc qa qn quality qualite qualitaet qualitat calidad qualidade status code source uncert "
    "uncertainty error err count counts cnt samples num nb availability avail valid recovery coverage "
    "packets points diff difference delta ratio bias residual offset slope index indicator time heure "
    "zeit hora battery batt bat volt volts voltage signal cnr snr hz rpm anomaly tendency gradient method "
    "variance var covariance cov bin percentile quantile median threshold limit setpoint attributes "
    "serial id unit units q j ok ctime kvalitet"
)
NOT_WIND = _words(
    "vertical vert verticale vertikal z wave waves swell current currents water sea courant corriente "
    "corrente stroemung stromung houle rotor generator gen shaft blade tip fan pump vehicle ship vessel "
    "boat sound sos ti turbulence turbulenz turbulencia shear veer chill run power energy density wpd "
    "turb friction ustar radial rws los dopp doppler spect inflow upflow yaw pitch factor beaufort bft "
    "cubed cube squared sun solar cloud rain precip drift weibull stress tilt radiation irradiance normal "
    "load position relative rel"
)
NOT_AIR = _words(
    "dew dewpoint dp rosee taupunkt rocio orvalho wet humide umido soil sol boden suelo solo ground water "
    "sea eau wasser agua sst int internal panel ptemp logger cabinet box module cell cpu pod mirror chill "
    "feels apparent heat potential virtual skin oil gearbox bearing generator indoor inside in specific "
    "absolute vapor vapour dampf msl mslp slp qnh qff altimeter mer mar meer reduced reduziert nn "
    "sealevel gear stator rotor transformer converter winding brake motor cooling inlet"
)
COMPASS_POINTS = (
    "n", "nne", "ne", "ene", "e", "ese", "se", "sse", "s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw",
)  # fmt: skip
# Words that tell one mast's instruments, or versions of one series, apart.
INSTRUMENTS = _words(
    "thies nrg risoe riso windsensor vaisala gill young metek lufft first class sonic ultrasonic lidar "
    "sodar mast tower boom sensor channel top upper mid middle lower bottom main primary secondary backup "
    "reference ref control redundant heated left right old new raw clean cleaned corrected filled "
    "observed obs measured model modeled modelled simulated scalar nacelle estimated haut bas oben unten "
    "superior inferior true synthesized extrapolated hourly daily monthly annual horaire air the del"
)
COMPASS_DEG = {point: 22.5 * i for i, point in enumerate(COMPASS_POINTS)} | {
    "north": 0.0, "east": 90.0, "south": 180.0, "west": 270.0,
}  # fmt: skip
# Words that are written joined to others, as in Windgeschwindigkeit, WINDSPEEDMAX or wsavg.
STEMS = re.compile(
    r"(geschwindigkeit|geschw|richtung|temperatur[ea]?|druck|feuchtigkeit|feuchte|abweichung|taupunkt|spitze"
    r"|speed|direction|pressure|humidity|gust|chill|^wind(?!s$|fahne|ow)|boden|wasser|dampf|vertikal|stroe?mung"
    r"|^(?:max|min|avg|mean|std)(?=w[sd]|wind|spd)|(?:(?<=ws)|(?<=wd)|(?<=spd)|(?<=dir)|(?<=^v)|(?<=^ff))"
    r"(?:avg|mean|max|min|std|sd)$)"
)
ZONE_OFFSETS_H = {
    "z": 0.0, "utc": 0.0, "gmt": 0.0, "ut": 0.0, "wet": 0.0, "west": 1.0, "bst": 1.0, "cet": 1.0, "mez": 1.0,
    "cest": 2.0, "mesz": 2.0, "eet": 2.0, "eest": 3.0, "est": -5.0, "edt": -4.0, "cst": -6.0, "cdt": -5.0,
    "mst": -7.0, "mdt": -6.0, "pst": -8.0, "pdt": -7.0, "brt": -3.0, "aest": 10.0, "aedt": 11.0,
}  # fmt: skip
_MONTH_NAMES = (
    "january janvier januar enero janeiro",
    "february fevrier februar febrero fevereiro",
    "march mars marz maerz mrz marzo marco",
    "april avril abril",
    "may mai mayo maio",
    "june juin juni junio junho",
    "july juillet juli julio julho",
    "august aout agosto",
    "september septembre septiembre setembro",
    "october octobre oktober octubre outubro",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dezembro",
)
_TIME_PARTS: dict[TimePart, str] = {
    "year": r"year|yr|yy|(?:year .* )?yyyy|y|annee|an|jahr|ano|anio",
    "month": r"month|mo|mon|mm|m|mois|monat|mes",
    "day": r"day|dy|dd|d|da|jour|tag|dia|day of month",
    "day_of_year": r"doy|day of year|dayofyear|julian(?: day)?|jday|jour julien|dia juliano",
    "hour": r"hour|hr|hh|hh 24|h|hrs|stunde|hour (?:ending|of day)",
    "minute": r"minutes?|min|mn|mi(?: format.*)?|minuto",
    "second": r"seconds?|sec|ss|seconde|sekunde|segundo",
    "date": r"date|datum|fecha|data|yyyymmdd|dato",
    "time": r"time|heure|zeit|tid|tijd|uhrzeit|h?ora|horario|hhmm|hrmn|hh mm|time of day",
    "stamp": r".*(?:time ?stamp|date|datum|\btime\b|zeit|horodat|fecha|data ?hora|epoch|unix|aaaammjj).*"
    r"|ts|dt|t|valid|tmstamp|stamp|instante?|temps|tiempo|tempo|period[eo]?",
}
_CLOCK_WORDS = r"\b(?:utc|gmt|local|locale|lst|lt|cet|mez|standard)\b"


@lru_cache(maxsize=4096)
def bare_words(heading: str) -> str:
    """A heading's words in lower case, without what stands in brackets."""
    return " ".join(re.findall(r"[a-z]+|\d+", re.sub(r"[(\[].*[)\]]", " ", fold(heading))))


@lru_cache(maxsize=4096)
def time_part(heading: str) -> TimePart | None:
    if any(map(parse_unit, re.findall(r"[(\[].*?[)\]]", heading))):  # D (deg) is no day, nor M (m/s) a month.
        return None
    words = bare_words(heading)
    words = " ".join(re.sub(rf"{_CLOCK_WORDS}(?: \d+)*", " ", words).split()) or ("stamp" if words else "")
    return next((part for part, pattern in _TIME_PARTS.items() if re.fullmatch(pattern, words)), None)


def announces_speeds(title: str) -> bool:
    """Whether a title says that the figures below it are mean wind speeds."""
    text = fold(title).replace("_", " ")
    about_wind = r"wind ?speed|vitesses? (?:\w+ )?d[ue] vent|windgeschw|velocidade? (?:\w+ )?d\w+ vi?ento"
    return bool(re.search(about_wind, text)) and not re.search(
        r"gust|max|rafale|spitze|racha|rajada|freq", text
    )


def month_number(word: str) -> int | None:
    """The month that a folded word names or begins to name."""
    months = [i for i, names in enumerate(_MONTH_NAMES, 1) if any(n.startswith(word) for n in names.split())]
    return months[0] if len(word) >= 3 and len(months) == 1 else None
