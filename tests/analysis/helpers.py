"""Small stations with known answers."""

import numpy as np
import pandas as pd

from windsite.analysis.extrapolate.stage import extrapolate_site
from windsite.analysis.fit.stage import fit_site
from windsite.analysis.yields.stage import estimate_yields
from windsite.domain.evidence import Channel, Evidence, Series, StationInfo
from windsite.domain.settings import SiteSettings
from windsite.readers.catalogue import builtin_turbines
from windsite.results.site import Assessment


def hours(start="2021-01-01", count=8760, freq="h"):
    return pd.date_range(start, periods=count, freq=freq, tz="UTC")


def winds(count, c_ms=7.0, seed=0):
    return c_ms * np.random.default_rng(seed).weibull(2, count)


def station(times, speeds_by_height, info=None, **others):
    """`others` are whole channels by kind, such as direction=…."""
    columns = {Channel(f"v{h}", "speed", height_m=h, sensor=f"v{h}"): v for h, v in speeds_by_height.items()}
    columns |= {Channel(kind, kind, sensor=kind): values for kind, values in others.items()}
    frame = pd.DataFrame({channel.name: v for channel, v in columns.items()}, index=times, dtype=float)
    step_s = float(np.median((times[1:] - times[:-1]).total_seconds())) if len(times) > 1 else 3600.0
    return Evidence(info=info or StationInfo(), series=Series(tuple(columns), frame, step_s))


def assess(evidence, references=(), lidar=None, **settings):
    """Without automatic flags unless asked, since independent random hours look like spikes."""
    settings = SiteSettings(**{"qc": False, "turbines": ("V112/3000",), **settings})
    catalogue = builtin_turbines()
    fit = fit_site(evidence, settings, references, lidar)
    resource = extrapolate_site(fit, settings)
    turbines = [catalogue[name] for name in settings.turbines]
    yields = estimate_yields(fit, resource, settings, turbines, list(catalogue.values()))
    return Assessment(fit=fit, resource=resource, yields=yields)


def wind_at(site, height_m, period="annual"):
    return next(row for row in site.resource.resource if (row.height_m, row.period) == (height_m, period))
