"""Cron expressions, in UTC."""

from datetime import datetime

from cronsim import CronSim, CronSimError

from windsite.domain.errors import UsageError


def next_time(cron: str, after: datetime) -> datetime:
    try:
        return next(CronSim(cron, after))
    except (CronSimError, StopIteration) as error:
        raise UsageError(
            f"{cron!r} is no cron schedule ({str(error).lower() or 'it never comes'}). Give the minute, "
            "hour, day, month and weekday in UTC, such as '*/10 * * * *' or '0 6 * * mon'."
        ) from None
