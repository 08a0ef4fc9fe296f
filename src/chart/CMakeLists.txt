lutra_part(chart FLOOR 2 USES base storage LINKS ${GEOS} ${GEOGRAPHICLIB} Boost::headers)
