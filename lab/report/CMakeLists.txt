prostore_library(report COLD USES experiments PRIVATE absl::strings)
prostore_embed(prostore_report style_sheets.inc report.css)
target_compile_definitions(prostore_report PRIVATE PROSTORE_VERSION="${PROJECT_VERSION}")
