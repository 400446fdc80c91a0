#pragma once

#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

namespace prostore::cli {

// Says whether writing `output` would destroy `input`, which may be - for standard input.
bool overwrites(const std::string& output, const std::string& input);
// Says whether two outputs, which need not exist yet, are the same file.
bool same_place(const std::string& first, const std::string& second);

// For before the work starts: throws InputError if the file that `flag` names is one of the run's
// inputs, or cannot be written. An empty name passes.
void check_output(const std::string& flag, const std::string& path,
                  const std::vector<std::string>& inputs);
// Does what `check_output` does, and also refuses "-", since the results use standard output.
void check_rows_file(const std::string& flag, const std::string& path,
                     const std::vector<std::string>& inputs);

// Gives `write` a stream to `path`. A regular file appears, or is replaced, whole or not at all,
// also if `write` throws. Throws InputError if the file cannot be made, and Failure if it cannot be
// written.
void stream_to_file(const std::string& path, const std::function<void(std::ostream&)>& write);

}  // namespace prostore::cli
