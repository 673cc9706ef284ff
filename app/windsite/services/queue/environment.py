"""The service's settings. They come from the environment, since they belong to a deployment."""

import os
from typing import Literal

from pydantic import Field, SecretStr, ValidationError

from windsite.domain.errors import UsageError
from windsite.domain.settings import Strict

_YEAR_S = 365 * 86400


class Environment(Strict):
    """Each field is read from WINDSITE_ followed by its name in capitals. Blank means unset."""

    tick_s: float = Field(5, gt=0, le=3600)
    lease_s: float = Field(60, gt=0, le=86400)
    retry_s: float = Field(10, ge=0, le=3600)
    max_attempts: int = Field(4, ge=1, le=100)
    job_limit_s: float = Field(7200, gt=0, le=_YEAR_S)
    keep_jobs_days: float = Field(7, gt=0, le=3650)
    settle_s: float = Field(20, ge=0, le=86400)
    timeout_s: float = Field(60, gt=0, le=3600)
    request_gap_s: float = Field(1, ge=0, le=3600)
    nasa_power_url: str = "https://power.larc.nasa.gov/api/temporal/hourly/point"
    open_meteo_url: str = "https://archive-api.open-meteo.com/v1/archive"
    open_meteo_api_key: SecretStr | None = None
    smtp_host: str | None = None
    smtp_port: int | None = Field(None, ge=1, le=65535)
    smtp_security: Literal["starttls", "tls", "none"] = "starttls"
    smtp_user: str | None = None
    smtp_password: SecretStr | None = None
    mail_from: str = "windsite@localhost"
    alert_to: str = ""
    webhook_url: SecretStr | None = None
    apprise_urls: SecretStr | None = None


def environment() -> Environment:
    given = {name: os.environ.get(f"WINDSITE_{name.upper()}") for name in Environment.model_fields}
    try:
        return Environment.model_validate({name: value for name, value in given.items() if value})
    except ValidationError as error:
        problems = (f"WINDSITE_{str(item['loc'][0]).upper()}: {item['msg']}." for item in error.errors())
        raise UsageError(" ".join(problems)) from None
