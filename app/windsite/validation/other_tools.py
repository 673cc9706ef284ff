"""Values that other programs give for the same inputs."""

from dataclasses import replace
from pathlib import Path

from windsite.analysis.fit.stage import fit_site
from windsite.analysis.yields.economics import cost_per_mwh
from windsite.domain.settings import Costs, FitSettings
from windsite.readers.catalogue import builtin_turbines
from windsite.science.distributions import Classes
from windsite.science.finance import levelised_cost
from windsite.science.turbines import ThreeSpeedTurbine
from windsite.science.yields import mean_power_kw
from windsite.validation.inputs import MAST, TURBINE, real_file, with_channels
from windsite.validation.section import Table, Tolerance, compared, comparisons

_AS_RECORDED = FitSettings(qc=False)
_CLOSE = Tolerance(0.01, "%")
_TABLES = {"wasp_tab/M2_60m.tab": (6.3237, 284.19), "wasp_tab/winds100.tab": (9.3548, 850.88)}


def mast_statistics(folder: Path | None) -> list[str | Table]:
    cup = with_channels(real_file(folder, MAST), "Spd80mN")
    fit = fit_site(cup, _AS_RECORDED)
    assert cup.series is not None
    power_kw = mean_power_kw(builtin_turbines()[TURBINE], Classes.from_samples(cup.series.values["Spd80mN"]))
    rows = [
        compared("Records", fit.measured.records or 0, 95_629, Tolerance(0)),
        compared("Mean speed in m/s", fit.measured.mean_speed_ms, 7.49866, _CLOSE),
        compared("Power density in W/m²", fit.measured.power_density_wm2, 501.21, _CLOSE),
        compared("Likelihood k (SciPy)", fit.fits["mle"].k, 1.93021, _CLOSE),
        compared("Likelihood c in m/s (SciPy)", fit.fits["mle"].c_ms, 8.43382, _CLOSE),
        compared(f"Mean output of the {TURBINE} in kW (windpowerlib)", power_kw, 1306.85, _CLOSE),
    ]
    return [
        "The cup Spd80mN of brightwind's demonstration mast, unfiltered and unweighted, at 1.225 kg/m³.",
        comparisons(rows),
    ]


def frequency_tables(folder: Path | None) -> list[str | Table]:
    rows = []
    for name, (mean_ms, power_wm2) in _TABLES.items():
        ours, label = fit_site(real_file(folder, name), FitSettings()).measured, Path(name).name
        rows.append(compared(f"{label}: mean speed in m/s", ours.mean_speed_ms, mean_ms, _CLOSE))
        rows.append(compared(f"{label}: power density in W/m²", ours.power_density_wm2, power_wm2, _CLOSE))
    return ["Two WAsP .tab files, against windkit.", comparisons(rows)]


def turbulence_and_shear(folder: Path | None) -> list[str | Table]:
    mast, log = real_file(folder, MAST), real_file(folder, "brightwind/cleaning_log.csv")
    shear = fit_site(with_channels(mast, "Spd80mN", "Spd60mN", "Spd40mN"), _AS_RECORDED).shear
    cleaned = replace(with_channels(mast, "Spd80mN", "Spd80mNStd"), flags=log.flags)
    gusts = fit_site(cleaned, _AS_RECORDED).turbulence
    assert shear is not None and gusts is not None
    printed = Tolerance(0.0005)
    rows = [
        compared("Shear exponent α", shear.alpha, 0.14344, _CLOSE),
        compared("Mean intensity at 15 m/s", gusts.mean_at_15_ms or 0, 0.122, printed),
        compared("Representative intensity at 15 m/s", gusts.representative_at_15_ms or 0, 0.162, printed),
    ]
    return [
        "The brightwind mast, against brightwind's values: shear over the three north cups, unfiltered, and "
        "turbulence of Spd80mN, cleaned by the mast's own log.",
        comparisons(rows),
    ]


def cost_of_energy() -> list[str | Table]:
    turbine = ThreeSpeedTurbine(
        name="Example",
        rated_power_kw=2000,
        rotor_diameter_m=100,
        cut_in_ms=3,
        rated_speed_ms=11,
        cut_out_ms=25,
    )
    nrel = levelised_cost((1093 + 517) * 2320, 43.56 * 2320, 733_284.502 / 87, 0.07921664)
    rows = [
        compared("NREL's example, USD/MWh", nrel, 47.09575, _CLOSE),
        compared("Worked example, USD/MWh", cost_per_mwh(turbine, 100, 7000, Costs()) or 0, 54.1136, _CLOSE),
    ]
    return [
        "The first is the plant finance example of NREL's WISDEM: 87 turbines of 2,320 kW at 1,610 USD/kW "
        "and 43.56 USD/kW a year, a fixed charge rate of 7.92% and 733,285 MWh a year.",
        "The second takes our default costs for a 2,000 kW turbine with a 100 m rotor at 100 m, yielding "
        "7,000 MWh a year. Capital is 900 × 2,000 + 100 × 7,853.98 + 0.75 × 100 × 100² = 3,335,398. At 6% "
        "over 20 years the recovery factor is 0.0871846, so the cost is (290,795 + 44 × 2,000) / 7,000 = "
        "54.11.",
        comparisons(rows),
    ]
