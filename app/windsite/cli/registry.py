"""Every command: where it is defined, and its line in `windsite --help`.

A target is a function or a `typer.Typer` in a module of this package. Only the command being run is
imported, which keeps start-up quick.
"""

COMMANDS: dict[str, dict[str, tuple[str, str]]] = {
    "Assess": {
        "demo": ("assess:demo", "Assess the bundled examples and write their reports."),
        "inspect": ("inspection:inspect", "Say what is understood of a file. Stores nothing."),
        "assess": ("assess:assess", "Ingest files, assess and rank the sites, and write reports."),
        "ingest": ("assess:ingest", "Store files, and queue their jobs if a broker is set."),
    },
    "Results": {
        "portfolio": ("results:portfolio", "Print the ranking."),
        "show": ("results:show", "Print one site's current results."),
        "history": ("results:history", "Print how a site's figures, rank and group have changed."),
        "edits": ("edits:edits", "Print who changed what, and why."),
        "report": ("results:report", "Write HTML and PDF reports from stored results."),
        "validate": ("validate:validate", "Set our results beside published and independent values."),
        "export": ("export:app", "Write results, series, WAsP tables or a map layer for other tools."),
    },
    "Inputs": {
        "stations": ("stations:app", "List, change, import and remove stations."),
        "portfolios": ("portfolios:app", "Group stations into named portfolios."),
        "turbines": ("turbines:app", "List, show, add and remove turbines."),
        "farms": ("farms:app", "Add wind farms, search for layouts, and show their yields."),
        "flags": ("adjustments:flags", "Mark periods of a sensor as bad, or as good after all."),
        "corrections": ("adjustments:corrections", "Recalibrate a sensor over a period."),
        "findings": ("findings:app", "List what changed in a record, and accept or overrule each finding."),
        "files": ("files:app", "List, fetch and withdraw source files."),
        "settings": ("settings:app", "Load, show and reset the shared settings."),
    },
    "Service": {
        "sources": ("sources:app", "Watch folders and weather services for new data."),
        "schedules": ("schedules:app", "Write and mail reports on a schedule, or after every change."),
        "tick": ("jobs:tick", "Do whatever is due. For cron or Task Scheduler, where there is no broker."),
        "status": ("jobs:status", "Say what is queued, failed and overdue."),
        "jobs": ("jobs:app", "List jobs, and retry those that failed."),
        "alerts": ("alerts:alerts", "List the open alerts."),
    },
    "Operations": {
        "migrate": ("jobs:migrate", "Create or upgrade the store, as any command does on first use."),
        "prune": ("maintenance:prune", "Drop the details of superseded results. The history stays."),
        "backup": ("maintenance:backup", "Copy the whole store to one file."),
        "restore": ("maintenance:restore", "Fill an empty store from a backup."),
    },
    "Web": {
        "serve": ("serve:serve", "Run the web application and the HTTP API."),
        "users": ("users:app", "Add, list and remove the web application's users."),
        "tokens": ("users:tokens", "Make, list and revoke API tokens."),
    },
}
