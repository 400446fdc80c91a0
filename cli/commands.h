// The subcommands, one file each.
#pragma once

#include "cli/command_line.h"

namespace prostore::cli {

void add_serve(const Arguments& root);
void add_ctl(const Arguments& root);
void add_top(const Arguments& root);
void add_attach(const Arguments& root);
void add_agent(const Arguments& root);
void add_sim(const Arguments& root);
void add_disk(const Arguments& root);
void add_trace(const Arguments& root);
void add_replay(const Arguments& root);
void add_model(const Arguments& root);
void add_experiment(const Arguments& root);
void add_sweep(const Arguments& root);
void add_demo(const Arguments& root);

}  // namespace prostore::cli
