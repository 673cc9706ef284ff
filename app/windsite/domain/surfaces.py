"""The ground cover that each named terrain stands for."""

from windsite.domain.settings import Terrain
from windsite.science.shear import OPEN_SEA_ROUGHNESS_M

# Roughness length and displacement, m. Displacement is two thirds of 18 m trees, or of 7.5 m houses.
SURFACES: dict[Terrain, tuple[float, float]] = {
    "sea": (OPEN_SEA_ROUGHNESS_M, 0.0),
    "open land": (0.03, 0.0),
    "farmland": (0.1, 0.0),
    "forest": (0.8, 12.0),
    "town": (0.8, 5.0),
}
