#include "cli/commands.h"
#include "cli/generate/generate.h"

int main(int argc, char** argv) {
  namespace cli = prostore::cli;
  return cli::run(argc, argv, [](const cli::Arguments& root) {
    cli::add_serve(root);
    cli::add_ctl(root);
    cli::add_top(root);
    cli::add_attach(root);
    cli::add_agent(root);
    cli::add_sim(root);
    cli::add_disk(root);
    cli::add_trace(root);
    cli::add_replay(root);
    cli::add_model(root);
    cli::add_experiment(root);
    cli::add_sweep(root);
    cli::add_demo(root);
    cli::add_generate(root);
  });
}
