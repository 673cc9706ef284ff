"""Every kind of job, and the function that does it."""

from collections.abc import Callable
from dataclasses import dataclass

from windsite.domain.stages import STAGES
from windsite.services.alerts import chats, sending
from windsite.services.farms import running
from windsite.services.outputs import schedules
from windsite.services.queue.work import Done, Work
from windsite.services.sources import polling
from windsite.services.worker import pipeline, review


@dataclass(frozen=True)
class Kind:
    """Of a `routine` kind only the last finished job is kept. `patience` multiplies the attempts allowed."""

    run: Callable[[Work], Done]
    routine: bool = False
    patience: int = 1


KINDS: dict[str, Kind] = {
    "poll": Kind(polling.poll, routine=True),
    "ingest": Kind(pipeline.ingest_file),
    "plan": Kind(pipeline.plan, routine=True),
    **{str(stage): Kind(pipeline.run_one_stage) for stage in STAGES},
    "farm": Kind(running.farm_job),
    "review": Kind(review.review, routine=True),
    "report": Kind(schedules.write_report),
    "mail": Kind(sending.mail, patience=4),
    "webhook": Kind(sending.call_webhook, patience=4),
    "chat": Kind(chats.notify, patience=4),
}
