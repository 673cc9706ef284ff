"""The formats of data loggers, lidars and wind analysis programs."""

from windsite.readers.loggers import ammonit, binary, campbell, iea43, iea43_lidar, lidars, nrg, programs

FORMATS = (
    binary.FORMAT,
    iea43_lidar.FORMAT,
    *nrg.FORMATS,
    campbell.FORMAT,
    ammonit.FORMAT,
    *lidars.FORMATS,
    *programs.FORMATS,
    iea43.FORMAT,
)
