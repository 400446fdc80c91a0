prostore_library(experiments COLD USES analytic programs PRIVATE absl::strings Threads::Threads)
prostore_embed(prostore_experiments builtin_scenarios.inc ${PROJECT_SOURCE_DIR}/scenarios/*.xml)
target_compile_definitions(prostore_experiments PRIVATE PROSTORE_VERSION="${PROJECT_VERSION}")
