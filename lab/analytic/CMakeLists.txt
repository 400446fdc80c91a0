prostore_library(analytic WARM USES engine plot traces)
