"""A station's channels as the analysis sees them: as described, and each under a name of its own."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

from windsite.domain.evidence import Channel


def as_described(
    held: Sequence[Channel],
    described: Sequence[Channel],
    mapped: Collection[str] = (),
    with_unit: Collection[str] = (),
) -> list[Channel]:
    """A station description beats what was guessed from a heading, except for columns `mapped` by hand.

    It can make a speed of a column that was not recognised only if its sensor is among those `with_unit`.
    Nor does it apply to a sensor that the files show at several heights.
    """
    told = {folded(channel.name): channel for channel in described}
    headings = Counter(channel.name for channel in held)
    by_hand = set(map(folded, mapped))

    def applied(channel: Channel) -> Channel:
        said = told.get(folded(channel.name))
        if said is None or headings[channel.name] > 1:
            return channel
        if said.kind not in (channel.kind, "other") and (
            channel.kind != "other" or said.sensor not in with_unit
        ):
            return channel
        boom_deg = channel.boom_deg if said.boom_deg is None else said.boom_deg
        height_m = said.height_m or channel.height_m
        if folded(channel.name) in by_hand:
            own_boom_deg = boom_deg if channel.boom_deg is None else channel.boom_deg
            return replace(channel, height_m=channel.height_m or height_m, boom_deg=own_boom_deg)
        return replace(
            channel,
            kind=said.kind,
            statistic=said.statistic,
            height_m=height_m,
            boom_deg=boom_deg,
            sensor=said.sensor,
        )

    return [applied(channel) for channel in held]


def folded(heading: str) -> str:
    return heading.strip().casefold()


def told_apart(held: list[Channel]) -> list[Channel]:
    """Channels that share a heading get their height after it, so flags on the heading match them all."""
    headings = Counter(channel.name for channel in held)
    heights = Counter((channel.name, channel.height_m) for channel in held)

    def renamed(channel: Channel) -> Channel:
        mark = " @ no height" if channel.height_m is None else f" @ {channel.height_m:g} m"
        kind = f" {channel.kind} {channel.statistic}" if heights[channel.name, channel.height_m] > 1 else ""
        return replace(
            channel, name=channel.name + mark + kind, sensor=channel.sensor and channel.sensor + mark
        )

    return [renamed(channel) if headings[channel.name] > 1 else channel for channel in held]
