# SPDX-License-Identifier: GPL-2.0-or-later
# Print Natural Earth's 1:50m map units, which Debian ships only as R objects. One ring a line, tab-separated:
# unit code, country code, ISO code (may be empty), country name, sovereign's name, then longitude and latitude in turn.
suppressMessages(library(sp))
units <- rnaturalearthdata::map_units50
for (i in seq_along(units@polygons)) {
  unit <- units@data[i, ]
  iso <- if (is.na(unit$iso_a2)) "" else unit$iso_a2 # a missing value would print as Namibia's code
  for (ring in units@polygons[[i]]@Polygons) {
    fields <- c(unit$gu_a3, unit$adm0_a3, iso, unit$admin, unit$sovereignt, sprintf("%.6f", t(ring@coords)))
    writeLines(paste(fields, collapse = "\t"), useBytes = TRUE)
  }
}
