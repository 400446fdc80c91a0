#include "cli/generate/generate.h"

#include <memory>

#include "cli/output.h"
#include "core/text_file.h"

namespace prostore::cli {

void add_generate(const Arguments& root) {
  struct Files {
    std::string input;
    std::string output;
  };
  const auto files = std::make_shared<Files>();
  const Arguments group = root.group("generate", "Write a file that describes this command");
  group.hide();
  const auto add = [&](const std::string& name, const std::string& help, auto* fill) {
    const Arguments command = group.subcommand(name, help, [files, root, fill] {
      write_file(files->output, fill(read_text_file(files->input), root.outline()));
    });
    command.required("TEMPLATE", files->input, "The text around what is generated");
    command.required("OUT", files->output, "The file to write");
  };
  add("manual", "The manual page", &fill_manual);
  add("completion", "Completion for bash", &fill_completion);
}

}  // namespace prostore::cli
