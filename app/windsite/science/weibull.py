"""Estimators of the Weibull shape k and scale c, and how well each fits.

The first four are those of Maatallah et al. (2012). Each fits the wind that is not calm and keeps
the share of calms beside k and c, except `censored_mle`, whose curve covers the calms too.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import exp, gamma, lgamma, log

import numpy as np

from windsite.science.arrays import Floats
from windsite.science.distributions import STANDARD_AIR_DENSITY_KG_M3, Distribution, Weibull
from windsite.science.histograms import Observations
from windsite.science.solvers import most_likely, root

_LEAST_K, _MOST_K = 0.3, 50.0


def from_mean(mean_speed_ms: float, k: float = 2.0, calm_share: float = 0.0) -> Weibull:
    """The Weibull of a given shape and mean: c = v̄/Γ(1 + 1/k).

    Range: v̄ > 0, 0.3 ≤ k ≤ 50 and 0 ≤ calm share < 1, else `ValueError`.
    Source: Maatallah et al. (2012).

    Parameters
    ----------
    mean_speed_ms : float
        v̄, the mean of the wind that is not calm, m/s.
    k : float, default 2
        The shape.
    calm_share : float, default 0
        The fraction of time at 0 m/s.

    Returns
    -------
    Weibull
        Its mean over all time is (1 − calm share)v̄.
    """
    if not _LEAST_K <= k <= _MOST_K:
        raise ValueError(f"k = {k:.3g} is outside {_LEAST_K} to {_MOST_K:g}")
    return Weibull(k, mean_speed_ms / gamma(1 + 1 / k), calm_share)


def from_mean_and_power(mean_speed_ms: float, power_density_wm2: float, calm_share: float = 0.0) -> Weibull:
    """The one Weibull with this mean v̄ and this power density P.

    With q = 1 − calm share, k solves Γ(1 + 3/k)/Γ³(1 + 1/k) = q²P/(½ρ₀v̄³), and c = v̄/(qΓ(1 + 1/k)).

    Range: v̄ > 0, P > 0, 0 < q ≤ 1 and a root within 0.3 < k < 50, else `ValueError`.
    Source: Windsite's methods page (docs/methods.md).

    Parameters
    ----------
    mean_speed_ms, power_density_wm2 : float
        v̄ in m/s, and P in W/m² at ρ₀ = 1.225 kg/m³, both calms included.
    calm_share : float, default 0
        The fraction of time at 0 m/s.

    Returns
    -------
    Weibull
        k, c in m/s, and the calm share.
    """
    if not (mean_speed_ms > 0 and power_density_wm2 > 0 and calm_share < 1):
        raise ValueError("a Weibull distribution needs a mean speed and a power density above zero")
    mean_ms = mean_speed_ms / (1 - calm_share)
    mean_cube = power_density_wm2 / (0.5 * STANDARD_AIR_DENSITY_KG_M3) / (1 - calm_share)
    log_pattern = log(mean_cube / mean_ms**3)
    k = _solve_k(lambda k: lgamma(1 + 3 / k) - 3 * lgamma(1 + 1 / k) - log_pattern)
    return from_mean(mean_ms, k, calm_share)


def equivalent(wind: Distribution) -> Weibull | None:
    """The Weibull with the same mean, power density and calms, by `from_mean_and_power`.

    Range: 0.3 < k < 50. The shape of the histogram is not matched.
    Source: Windsite's methods page (docs/methods.md).

    Parameters
    ----------
    wind : Distribution
        Any distribution. A Weibull comes back as it is.

    Returns
    -------
    Weibull or None
        `None` if no such k fits, as when the wind never varies.
    """
    if isinstance(wind, Weibull):
        return wind
    try:
        return from_mean_and_power(wind.mean_speed_ms, wind.power_density_wm2(), wind.calms)
    except ValueError:
        return None


def moment(data: Observations) -> Weibull:
    """Fit by moments of the wind that is not calm: k = (σ/v̄)^−1.086 and c = v̄/Γ(1 + 1/k).

    Range: stated for 1 ≤ k ≤ 10, with `ValueError` outside 0.3 to 50. The speeds must vary.
    Source: Maatallah et al. (2012).

    Parameters
    ----------
    data : Observations
        The measured wind. σ has n − 1 where the number of records is known.

    Returns
    -------
    Weibull
        k, c in m/s, and the calm share.
    """
    count = (data.records or 0) * (1 - data.wind.calms)
    std_ms = data.moving.std_ms * (count / (count - 1) if count > 1 else 1) ** 0.5
    mean_ms = data.moving.mean_speed_ms
    return from_mean(mean_ms, (std_ms / mean_ms) ** -1.086, data.wind.calms)


def graphical(data: Observations) -> Weibull:
    """Fit a line to ln(−ln(1 − F)) against ln v: k is its slope, and c = exp(−intercept/k).

    F is the share of the wind that is not calm below v, the upper edge of an occupied class. The lowest and
    highest 0.1% are left out: a few records there would swing the whole least-squares line.

    Range: two or more such edges and 0.3 ≤ k ≤ 50, else `ValueError`.
    Source: Maatallah et al. (2012).

    Parameters
    ----------
    data : Observations
        The measured wind.

    Returns
    -------
    Weibull
        k, c in m/s, and the calm share.
    """
    below = np.cumsum(data.moving_shares)
    used = (data.moving_shares > 0) & (below > 0.001) & (below < 0.999)
    if used.sum() < 2:
        raise ValueError("the graphical method needs three occupied classes")
    k, intercept = np.polyfit(np.log(data.edges_ms[1:][used]), np.log(-np.log1p(-below[used])), 1)
    if not _LEAST_K <= k <= _MOST_K:
        raise ValueError(f"the graphical method gives k = {k:.3g}")
    return Weibull(float(k), exp(-intercept / k), data.wind.calms)


def mle(data: Observations) -> Weibull:
    """Fit by maximum likelihood: k solves Σv^k ln v / Σv^k − mean(ln v) = 1/k, and c = mean(v^k)^(1/k).

    The sums run over the wind that is not calm. For tables or whole knots, prefer `censored_mle`.

    Range: finely recorded speeds, with a root within 0.3 < k < 50, else `ValueError`.
    Source: Maatallah et al. (2012).

    Parameters
    ----------
    data : Observations
        The measured wind.

    Returns
    -------
    Weibull
        k, c in m/s, and the calm share.
    """
    shares, logs = data.moving.shares, np.log(data.moving.speeds_ms)
    mean_log = (shares * logs).sum()

    def imbalance(k: float) -> float:
        powers = shares * np.exp(k * (logs - logs[-1]))
        return float((powers * logs).sum() / powers.sum() - mean_log - 1 / k)

    k = _solve_k(imbalance)
    return Weibull(k, data.moving.moment(k) ** (1 / k), data.wind.calms)


def power_density(data: Observations) -> Weibull:
    """Fit by the energy pattern factor E = mean(v³)/v̄³: k = 1 + 3.69/E² and c = v̄/Γ(1 + 1/k).

    The means are those of the wind that is not calm. Power density is matched only approximately.

    Range: 1 < k ≤ 4.69, which is all that the formula can give.
    Source: Akdağ and Dinler (2009). Maatallah et al. (2012, eq. 20) misprint it as 1 + 3.96/E³.

    Parameters
    ----------
    data : Observations
        The measured wind.

    Returns
    -------
    Weibull
        k, c in m/s, and the calm share.
    """
    mean_ms = data.moving.mean_speed_ms
    return from_mean(mean_ms, 1 + 3.69 / (data.moving.moment(3) / mean_ms**3) ** 2, data.wind.calms)


def rayleigh(data: Observations) -> Weibull:
    """Fit with the shape fixed: k = 2 and c = 2v̄/√π, v̄ being the mean of the wind that is not calm.

    Range: sites with k near 2, where σ/v̄ is about 0.52.
    Source: Windsite's methods page (docs/methods.md).

    Parameters
    ----------
    data : Observations
        The measured wind.

    Returns
    -------
    Weibull
        k, c in m/s, and the calm share.
    """
    return from_mean(data.moving.mean_speed_ms, 2.0, data.wind.calms)


def wasp(data: Observations) -> Weibull:
    """Fit so as to keep mean(v³) and the share p of time above the mean v̄, calms left out.

    k and c solve c³Γ(1 + 3/k) = mean(v³) and exp(−(v̄/c)^k) = p, with p interpolated within its class.

    Range: 0 < p < 1 and a root within 0.3 < k < 50, else `ValueError`.
    Source: Troen and Petersen (1989).

    Parameters
    ----------
    data : Observations
        The measured wind.

    Returns
    -------
    Weibull
        k, c in m/s, and the calm share.
    """
    mean_ms, mean_cube = data.moving.mean_speed_ms, data.moving.moment(3)
    above = 1 - np.interp(mean_ms, data.edges_ms, np.append(0.0, np.cumsum(data.moving_shares)))
    if not 0 < above < 1:
        raise ValueError("the WAsP method needs speeds on both sides of the mean")

    def scale_ms(k: float) -> float:
        return float((mean_cube / gamma(1 + 3 / k)) ** (1 / 3))

    k = _solve_k(lambda k: k * log(mean_ms / scale_ms(k)) - log(-log(above)))
    return Weibull(k, scale_ms(k), data.wind.calms)


def censored_mle(data: Observations) -> Weibull:
    """Fit classes rather than points: maximise Σf ln(F(b) − F(a)) over classes from a to b with shares f.

    F(v) = 1 − exp(−(v/c)^k). Calms are winds too light to record, and form one class with the first
    `data.calm_classes`. This suits tables, whole knots and light winds written as 0.

    Range: three or more occupied classes and 0.3 ≤ k ≤ 50, else `ValueError`.
    Source: Windsite's methods page (docs/methods.md).

    Parameters
    ----------
    data : Observations
        The measured wind.

    Returns
    -------
    Weibull
        k, and c in m/s. The calm share is 0, since the curve covers the calms.
    """
    first = max(data.calm_classes, 1)
    shares = data.moving_shares * (1 - data.wind.calms)
    shares = np.append(data.wind.calms + shares[:first].sum(), shares[first:])
    if np.count_nonzero(shares) < 3:
        raise ValueError("the censored likelihood needs three occupied classes")
    start = power_density(data)
    terms = partial(_class_likelihoods, np.log(data.edges_ms[first:]))
    log_k, log_c = most_likely(terms, shares, np.log([start.k, start.c_ms]))
    if not log(_LEAST_K) <= log_k <= log(_MOST_K):
        raise ValueError(f"the censored likelihood gives k = {exp(log_k):.3g}")
    return Weibull(exp(log_k), exp(log_c))


def _class_likelihoods(log_upper_edges: Floats, logs: Floats) -> tuple[Floats, Floats]:
    """Each class's log-probability, and its gradient in (ln k, ln c)."""
    k = exp(logs[0])
    log_x = np.minimum(k * (log_upper_edges - logs[1]), 100.0)
    x, slopes = np.zeros(len(log_x) + 1), np.zeros((2, len(log_x) + 1))
    x[1:] = np.exp(log_x)
    slopes[0, 1:], slopes[1] = x[1:] * log_x, -k * x
    gap = np.maximum(x[1:] - x[:-1], 1e-200)
    within, below = -np.expm1(-gap), slopes[:, :-1]
    return np.log(within) - x[:-1], (slopes[:, 1:] - below) * np.exp(-gap) / within - below


def _solve_k(imbalance: Callable[[float], float]) -> float:
    log_k = root(lambda log_k: imbalance(exp(log_k)), log(_LEAST_K), log(_MOST_K))
    if log_k is None:
        raise ValueError(f"no Weibull shape between {_LEAST_K} and {_MOST_K:g} fits these speeds")
    return exp(log_k)


ESTIMATORS: dict[str, Callable[[Observations], Weibull]] = {
    estimator.__name__: estimator
    for estimator in (moment, graphical, mle, power_density, rayleigh, wasp, censored_mle)
}


def fit_all(data: Observations) -> dict[str, Weibull]:
    """Fit by `moment`, `graphical`, `mle`, `power_density`, `rayleigh`, `wasp` and `censored_mle`.

    Range: three or more distinct speeds above 0; with fewer, the result is empty.
    Source: Maatallah et al. (2012) for the first four; each estimator gives its own equation.

    Parameters
    ----------
    data : Observations
        The measured wind.

    Returns
    -------
    dict of str to Weibull
        The fits by name, without those whose estimator refuses the data.
    """
    fits: dict[str, Weibull] = {}
    if len(data.moving.speeds_ms) < 3:
        return fits
    for name, estimator in ESTIMATORS.items():
        try:
            fits[name] = estimator(data)
        except ValueError:
            continue
    return fits


@dataclass(frozen=True)
class Goodness:
    """R² and RMSE compare shares of time per m/s, class by class, above the calms."""

    r2: float | None
    rmse: float | None
    power_density_error: float


def goodness(fit: Weibull, data: Observations) -> Goodness:
    """How well a Weibull fits: RMSE = √mean((y − ŷ)²) and R² = 1 − RMSE²/var(y).

    y and ŷ are the measured and fitted shares of time per m/s in the classes above the calms.

    Range: three or more such classes, not all equal; otherwise R² and RMSE are `None`.
    Source: Windsite's methods page (docs/methods.md).

    Parameters
    ----------
    fit : Weibull
        The fit to judge.
    data : Observations
        The measured wind.

    Returns
    -------
    Goodness
        `r2`; `rmse`, per m/s; and `power_density_error`, fitted over measured less 1.
    """
    power_error = fit.moment(3) / data.wind.moment(3) - 1
    judged = slice(data.calm_classes, None)
    widths = np.diff(data.edges_ms)[judged]
    observed = (data.moving_shares * (1 - data.wind.calms))[judged] / widths
    if len(observed) < 3 or not (variance := float(observed.var())) > 0:
        return Goodness(None, None, power_error)
    mean_square = float(np.mean((fit.share_between(data.edges_ms)[judged] / widths - observed) ** 2))
    return Goodness(1 - mean_square / variance, mean_square**0.5, power_error)
