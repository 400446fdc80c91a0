#include "lab/calibration/disksim_file.h"

#include <absl/strings/numbers.h>
#include <fmt/format.h>

#include <cmath>
#include <deque>
#include <set>

#include "core/encoding.h"
#include "core/error.h"
#include "core/text.h"
#include "core/text_file.h"

namespace prostore::disksim {
namespace {

namespace fs = std::filesystem;

constexpr int kDeepestNesting = 32;
constexpr std::size_t kMostFiles = 256;
// The limit counts all files together, since one file can be included many times.
constexpr std::size_t kMostTokens = 500'000;
constexpr std::string_view kMarks = "{}[]=,";
constexpr std::string_view kWordEnds = "{}[]=,# \t\r\n\f\v";

struct Token {
  std::string text;  // Empty at the end.
  const fs::path* file;
  int line;

  bool is_word() const { return !text.empty() && kMarks.find(text[0]) == std::string_view::npos; }
};

int nesting_of(const std::string& word) { return int(word == "{") - int(word == "}"); }

// The tokens of a file, with the tokens of each included file in place of its `source` line.
class Tokens {
 public:
  explicit Tokens(const fs::path& path) {
    add_file(path);
    tokens_.push_back({"", &files_.front(), tokens_.empty() ? 1 : tokens_.back().line});
    if (tokens_.size() > 1) {
      tokens_.back().file = tokens_[tokens_.size() - 2].file;
    }
  }

  const Token& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
  }
  const std::deque<fs::path>& files() const { return files_; }
  const Token& take() { return tokens_[std::min(next_++, tokens_.size() - 1)]; }
  bool take_if(std::string_view text) { return peek().text == text && (take(), true); }

  [[noreturn]] void refuse(std::string_view expected) const {
    const Token& found = peek();
    throw InputError(
        fmt::format("{}:{}: expected {}, but {}; check the brackets and commas before it",
                    found.file->string(), found.line, expected,
                    found.text.empty() ? "the file ends" : "found \"" + found.text + '"'));
  }

 private:
  void add_file(const fs::path& path) {
    const fs::path& file = files_.emplace_back(path);
    const std::string text = read_text_file(file);
    int line = 1;
    int open_blocks = 0;
    int skipped_blocks = 0;
    bool sourcing = false;
    for (std::size_t at = text.size() - without_byte_order_mark(text).size(); at < text.size();) {
      const std::size_t end = text[at] == '#' ? text.find('\n', at)
                                              : std::max(text.find_first_of(kWordEnds, at), at + 1);
      const std::string word = text.substr(at, end - at);
      at = end;
      line += word == "\n" ? 1 : 0;
      if (word[0] == '#' || std::isspace(static_cast<unsigned char>(word[0])) != 0) {
        continue;
      }
      skipped_blocks += skipped_blocks > 0 ? nesting_of(word) : 0;
      if (skipped_blocks > 0) {
        continue;
      }
      if (std::exchange(sourcing, word == "source")) {
        add_source(file.parent_path() / word, {word, &file, line});
      } else if (!sourcing) {
        skipped_blocks = opens_unread_layout(word) ? 1 : 0;
        open_blocks += nesting_of(word);
        add_token({word, &file, line});
      }
    }
    // Without this check, the error would be reported against the including file.
    if (open_blocks > 0 && &file != &files_.front()) {
      throw InputError(fmt::format("{}:{}: the file ends inside a block; check that it is whole",
                                   file.string(), line));
    }
  }

  // The importer rejects these layouts by name, so their contents are skipped. Their tables can
  // list every track of a drive. Reading them would hit the token limit, which would hide the real
  // cause and block the import of the file's other drives.
  bool opens_unread_layout(const std::string& word) const {
    return word == "{" && !tokens_.empty() &&
           (tokens_.back().text == "dm_layout_g2" || tokens_.back().text == "dm_layout_g4");
  }

  void add_token(Token token) {
    if (tokens_.size() == kMostTokens) {
      throw InputError(fmt::format("{}:{}: the files have over {} words; keep one drive in them",
                                   token.file->string(), token.line, kMostTokens));
    }
    tokens_.push_back(std::move(token));
  }

  void add_source(const fs::path& path, const Token& name) {
    std::error_code ignored;
    if (!is_regular_file(path, ignored) || files_.size() == kMostFiles) {
      throw InputError(
          fmt::format("{}:{}: cannot pull in {}; {}", name.file->string(), name.line, path.string(),
                      files_.size() == kMostFiles ? "check that no file pulls in itself"
                                                  : "put it beside this file"));
    }
    add_file(path);
  }

  std::deque<fs::path> files_;
  std::vector<Token> tokens_;
  std::size_t next_ = 0;
};

Node parse_value(Tokens& tokens, int depth);

void parse_parameters(Tokens& tokens, Node& block, int depth) {
  block.is_block = true;
  while (!tokens.take_if("}")) {
    std::string key;
    while (tokens.peek().is_word()) {
      key += (key.empty() ? "" : " ") + tokens.take().text;
    }
    if (key.empty() || !tokens.take_if("=")) {
      tokens.refuse("NAME = VALUE or }");
    }
    block.children.push_back(parse_value(tokens, depth + 1));
    block.children.back().key = key;
    while (tokens.take_if(",")) {
    }
  }
}

// A word, `[ VALUE, ... ]`, or `TYPE [NAME] { KEY = VALUE, ... }`.
Node parse_value(Tokens& tokens, int depth) {
  Node node{.file = *tokens.peek().file, .line = tokens.peek().line};
  if (depth > kDeepestNesting) {
    node.refuse("blocks and lists nest too deeply");
  }
  if (tokens.take_if("[")) {
    while (!tokens.take_if("]")) {
      node.children.push_back(parse_value(tokens, depth + 1));
      tokens.take_if(",");
    }
    return node;
  }
  if (!tokens.peek().is_word()) {
    tokens.refuse("a value");
  }
  node.word = tokens.take().text;
  if (tokens.peek().is_word() && tokens.peek(1).text == "{") {
    node.key = tokens.take().text;
  }
  if (tokens.take_if("{")) {
    parse_parameters(tokens, node, depth);
  }
  return node;
}

using TypesAndKeys = std::set<std::pair<std::string_view, std::string_view>>;

void collect_unused(const Node& node, TypesAndKeys& seen,
                    std::map<std::string, std::vector<std::string>>& unused) {
  for (const Node& child : node.children) {
    if (node.is_block && !child.used && seen.emplace(node.word, child.key).second) {
      unused[node.word].push_back(child.key);
    }
    collect_unused(child, seen, unused);
  }
}

}  // namespace

std::string Node::origin() const { return fmt::format("{}:{}", file.string(), line); }

void Node::refuse(const std::string& cause) const { throw InputError(origin() + ": " + cause); }

const Node* Node::find(const std::string& parameter) const {
  const Node* last = nullptr;
  for (const Node& child : children) {
    if (canonical_name(child.key) == canonical_name(parameter)) {
      child.used = true;
      last = &child;
    }
  }
  return last;
}

const Node& Node::at(const std::string& parameter) const {
  const Node* found = find(parameter);
  if (found == nullptr) {
    refuse(fmt::format("{} lacks \"{}\"; add it", is_block ? word : key, parameter));
  }
  return *found;
}

double Node::number(double least, double most) const {
  double value = 0;
  if (!absl::SimpleAtod(word, &value) || !(value >= least && value <= most)) {
    refuse(fmt::format("{} \"{}\" must be a number from {} to {}", key.empty() ? "the value" : key,
                       word, least, most));
  }
  return value;
}

std::int64_t Node::integer(std::int64_t least, std::int64_t most) const {
  return std::llround(number(double(least), double(most)));
}

File read_file(const fs::path& path) {
  File file;
  Tokens tokens(path);
  file.paths.assign(tokens.files().begin(), tokens.files().end());
  while (!tokens.peek().text.empty()) {
    if (tokens.take_if("instantiate")) {
      parse_value(tokens, 0);
      if (!tokens.take_if("as")) {
        tokens.refuse("as");
      }
      file.instantiated.push_back(tokens.take().text);
    } else if (tokens.take_if("topology")) {
      while (tokens.peek().is_word()) {
        tokens.take();
      }
      parse_value(tokens, 0);
    } else if (tokens.peek(1).text == "{" || tokens.peek(2).text == "{") {
      file.definitions.push_back(parse_value(tokens, 0));
    } else {
      tokens.refuse("a DiskSim block, TYPE NAME { ... }");
    }
  }
  return file;
}

std::map<std::string, std::vector<std::string>> unused_parameters(const File& file) {
  std::map<std::string, std::vector<std::string>> unused;
  TypesAndKeys seen;
  for (const Node& definition : file.definitions) {
    collect_unused(definition, seen, unused);
  }
  return unused;
}

}  // namespace prostore::disksim
