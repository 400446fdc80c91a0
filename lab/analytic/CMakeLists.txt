prostore_library(analytic USES engine plot traces)
