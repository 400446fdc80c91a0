#include "core/xml_markup.h"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <cstdint>

namespace prostore {
namespace {

constexpr int kMostAttributes = 256;
constexpr std::uint32_t kLastCodePoint = 0x10ffff;

struct Section {
  std::string_view start;
  std::string_view end;
};

// The text inside these sections is not markup. "<!" is last because it is a prefix of others.
constexpr auto kVerbatimSections =
    std::to_array<Section>({{"<!--", "-->"}, {"<![CDATA[", "]]>"}, {"<?", "?>"}, {"<!", ">"}});

// `text` follows "&#". A NUL would end the value that has it.
bool is_character_reference(std::string_view text) {
  const bool hexadecimal = text.starts_with('x');
  const char* const end = text.data() + text.size();
  std::uint32_t code = 0;
  const auto [stop, error] =
      std::from_chars(text.data() + (hexadecimal ? 1 : 0), end, code, hexadecimal ? 16 : 10);
  return error == std::errc{} && stop != end && *stop == ';' && code > 0 && code <= kLastCodePoint;
}

class MarkupScanner {
 public:
  explicit MarkupScanner(std::string_view xml) : xml_(xml) {}

  std::optional<MarkupFault> scan() && {
    for (; at_ < xml_.size(); ++at_) {
      const std::string_view rest = xml_.substr(at_);
      if (rest.starts_with("&#") && !is_character_reference(rest.substr(2))) {
        return MarkupFault{at_, "&# names no character; write one like &#233;, or &amp; for an &"};
      }
      if (in_tag_) {
        step_in_tag(rest.front());
      } else if (rest.starts_with('<') && declares_entity(start_markup(rest))) {
        return MarkupFault{at_, "entities are not expanded; write their text in their places"};
      }
      if (attributes_ > kMostAttributes) {
        return MarkupFault{
            at_, fmt::format("an element has over {} attributes; make elements of some of them",
                             kMostAttributes)};
      }
    }
    return std::nullopt;
  }

 private:
  static bool declares_entity(std::string_view section) {
    return section.starts_with("<!ENTITY") ||
           (section.starts_with("<!DOCTYPE") && section.find("<!ENTITY") != std::string_view::npos);
  }

  // Enters a tag, or else moves to the end of a verbatim section and gives that.
  std::string_view start_markup(std::string_view rest) {
    for (const auto& [start, end] : kVerbatimSections) {
      if (rest.starts_with(start)) {
        const std::string_view section = rest.substr(0, rest.find(end, start.size()));
        at_ += section.size();
        return section;
      }
    }
    in_tag_ = true;
    attributes_ = 0;
    return {};
  }

  void step_in_tag(char letter) {
    if (quote_ != '\0') {
      quote_ = letter == quote_ ? '\0' : quote_;
    } else if (letter == '"' || letter == '\'') {
      quote_ = letter;
      ++attributes_;
    } else {
      in_tag_ = letter != '>';
    }
  }

  std::string_view xml_;
  std::size_t at_ = 0;
  bool in_tag_ = false;
  char quote_ = '\0';
  int attributes_ = 0;
};

}  // namespace

std::optional<MarkupFault> find_markup_fault(std::string_view xml) {
  return MarkupScanner(xml).scan();
}

}  // namespace prostore
