"""The bundled example of a farm, beside the simulated mast."""

from windsite.domain.farms import FarmOptions
from windsite.services.assessment.stages import assess_station
from windsite.services.farms.defining import FarmRequest, Upload, add_farm
from windsite.services.farms.running import Watcher
from windsite.store import farms, stations
from windsite.store.database import Store

_NAME, _SITE = "Example farm", "Simulated mast"
# Two staggered rows across the prevailing north-westerly, in metres from the mast.
_LAYOUT = b"""x_m,y_m
-900,-300
-660,20
-420,340
-180,660
60,980
-60,-680
180,-360
420,-40
660,280
900,600
"""


def add_example(store: Store, watch: Watcher) -> None:
    """Assesses its site first, and leaves a farm of its name as it is."""
    with store.read() as tx:
        if farms.named(tx, _NAME):
            return
        station_id = stations.find(tx, _SITE).id
    assess_station(store, station_id)
    options, layout = FarmOptions(turbine="V112/3075"), Upload("example.csv", _LAYOUT)
    add_farm(
        store, FarmRequest(name=_NAME, site=_SITE, options=options, layout=layout, mast=(0, 0)), True, watch
    )
