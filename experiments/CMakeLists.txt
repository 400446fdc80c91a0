prostore_library(simulator
  SOURCES memory.cpp program_config.cpp scenario.cpp scenario_checks.cpp scenario_inputs.cpp
          simulation.cpp
          clients/addresses.cpp clients/synthetic_client.cpp clients/trace_player.cpp
          clients/trace_players.cpp clients/workload.cpp
          results/recorder.cpp results/report.cpp results/request_log.cpp results/timeline.cpp
          testbed/engine_link.cpp testbed/simulated_shim.cpp testbed/simulated_testbed.cpp
          testbed/testbed.cpp
          replay/link_target.cpp replay/report.cpp replay/scenario_replay.cpp
  USES engine replay shim
  PRIVATE absl::strings nlohmann_json::nlohmann_json)

prostore_library(experiments
  SOURCES demo.cpp testbed/live_testbed.cpp
          model/comparison.cpp model/report.cpp
          lab/catalog.cpp lab/experiment.cpp lab/experiment_xml.cpp lab/figures.cpp lab/findings.cpp
          lab/formula.cpp lab/grid.cpp lab/model_check.cpp lab/plan.cpp lab/reductions.cpp
          lab/parallel.cpp lab/runner.cpp lab/trial.cpp
          program/iozone.cpp program/job.cpp program/kernel_compile.cpp program/live_run.cpp
          program/mounted_lun.cpp program/prerequisites.cpp program/reading.cpp program/shell.cpp
          program/sparse_image.cpp
          replay/figures.cpp replay/session.cpp
          sweep/chart.cpp sweep/columns.cpp sweep/sheet.cpp sweep/space.cpp sweep/sweep.cpp
          publish/csv.cpp publish/escape.cpp publish/html.cpp publish/json.cpp publish/plot.cpp
          publish/tables.cpp
  USES initiator model simulator supervisor
  PRIVATE absl::strings nlohmann_json::nlohmann_json Threads::Threads)
prostore_embed(prostore_experiments builtin_scenarios.inc ${PROJECT_SOURCE_DIR}/scenarios/*.xml)
prostore_embed(prostore_experiments style_sheets.inc publish/report.css)
set_source_files_properties(publish/html.cpp PROPERTIES COMPILE_DEFINITIONS PROSTORE_VERSION="${PROJECT_VERSION}")
