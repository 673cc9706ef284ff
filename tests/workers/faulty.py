"""The real Celery application, with a fit that a test can hold up, and that kills its worker at "poison"."""

import os
import signal
import time
from dataclasses import replace
from pathlib import Path

from windsite_workers import app

__all__ = ["app"]


def _install():
    from windsite.services.worker.kinds import KINDS

    sound = KINDS["fit"]

    def fit(work):
        if work.job.subject == "poison" and Path("poisoned").exists():
            os.kill(os.getpid(), signal.SIGKILL)
        while Path("hold").exists():
            Path(f"holding-{work.job.id}-{work.job.attempts}").touch()
            time.sleep(0.05)
        return sound.run(work)

    KINDS["fit"] = replace(sound, run=fit)


_install()
