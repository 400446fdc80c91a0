#include "core/xml.h"

#include <fmt/format.h>
#include <tinyxml2.h>

#include <map>

#include "core/error.h"
#include "core/strings.h"
#include "core/xml_markup.h"

namespace prostore {
namespace {

constexpr int kDeepestElement = 16;
// Each key repeats those of its ancestors, so long names would multiply a file's size.
constexpr std::size_t kLongestKey = 256;
constexpr std::size_t kMostValues = 100'000;
constexpr int kMostRepetitions = 4096;

std::string too_deep() {
  return fmt::format("elements nest too deeply, over {}; check their end tags", kDeepestElement);
}

std::string explain(tinyxml2::XMLError error) {
  switch (error) {
    case tinyxml2::XML_ERROR_EMPTY_DOCUMENT:
      return "the file has no elements";
    case tinyxml2::XML_ERROR_MISMATCHED_ELEMENT:
    case tinyxml2::XML_ERROR_PARSING:
      return "an element is not closed; give it an end tag of the same name";
    case tinyxml2::XML_ERROR_PARSING_ATTRIBUTE:
      return "a broken or repeated attribute; write name=\"value\" once, with straight quotes";
    case tinyxml2::XML_ERROR_PARSING_COMMENT:
      return "a comment is not closed; end it with -->";
    case tinyxml2::XML_ERROR_PARSING_TEXT:
      return "text outside an element, or an element that is not closed";
    case tinyxml2::XML_ERROR_PARSING_DECLARATION:
      return "the <?xml ...?> declaration is broken, or is not first in the file";
    case tinyxml2::XML_ELEMENT_DEPTH_EXCEEDED:
      return too_deep();
    default:
      return "a broken tag; check its < and >";
  }
}

// Turns the elements of one file into assignments.
class Flattener {
 public:
  Flattener(std::string_view file_name, XmlFormat format) : file_name_(file_name) {
    for (const auto& key : split_list(format.repeated == nullptr ? "" : format.repeated)) {
      repetitions_[key] = 0;
    }
  }

  std::vector<Assignment> flatten(const tinyxml2::XMLElement& root) && {
    visit(root, "");
    return std::move(assignments_);
  }

 private:
  void visit(const tinyxml2::XMLElement& element, const std::string& key) {
    const std::string text = visit_parts(element, key);
    const bool bare = element.FirstAttribute() == nullptr && element.FirstChildElement() == nullptr;
    if (!text.empty() || (bare && !key.empty())) {
      add(key, text, element.GetLineNum());
    }
  }

  void visit_child(const tinyxml2::XMLElement& element, const std::string& name) {
    const auto count = repetitions_.find(canonical_name(name));
    if (count == repetitions_.end()) {
      visit(element, name);
      return;
    }
    const std::string key = fmt::format("{}.{}", count->first, ++count->second);
    if (count->second > kMostRepetitions) {
      refuse(element.GetLineNum(), fmt::format("over {} <{}> elements; leave some out",
                                               kMostRepetitions, element.Name()));
    }
    add(key, "", element.GetLineNum());
    if (const std::string text = visit_parts(element, key); !text.empty()) {
      refuse_stray(text, element.GetLineNum());
    }
  }

  // Visits the attributes and children, and gives the element's own text.
  std::string visit_parts(const tinyxml2::XMLElement& element, const std::string& key) {
    check_length(key, element.GetLineNum());
    if (++depth_ > kDeepestElement) {
      refuse(element.GetLineNum(), too_deep());
    }
    const std::string prefix = key.empty() ? "" : key + ".";
    for (const auto* attribute = element.FirstAttribute(); attribute != nullptr;
         attribute = attribute->Next()) {
      add(prefix + attribute->Name(), attribute->Value(), attribute->GetLineNum());
    }
    std::string text;
    for (const auto* node = element.FirstChild(); node != nullptr; node = node->NextSibling()) {
      if (const auto* child = node->ToElement()) {
        visit_child(*child, prefix + child->Name());
      } else if (node->ToText() != nullptr) {
        text += node->Value();
      }
    }
    --depth_;
    return std::string(trim(text));
  }

  [[noreturn]] void refuse(int line, const std::string& cause) const {
    throw InputError(fmt::format("{}:{}: {}", file_name_, line, cause));
  }

  void check_length(const std::string& key, int line) const {
    if (key.size() > kLongestKey) {
      refuse(line,
             fmt::format("these names spell a key of over {} characters; check them", kLongestKey));
    }
  }

  [[noreturn]] void refuse_stray(const std::string& text, int line) const {
    refuse(line, fmt::format("stray text \"{}\"; put it in an element or a comment", text));
  }

  void add(const std::string& key, const std::string& value, int line) {
    check_length(key, line);
    if (assignments_.size() == kMostValues) {
      refuse(line, fmt::format("the file has over {} values; leave some out", kMostValues));
    }
    Assignment assignment{canonical_name(key), std::string(trim(value)),
                          fmt::format("{}:{}", file_name_, line)};
    if (key.empty()) {
      refuse_stray(assignment.value, line);
    }
    if (const auto [first, is_new] = lines_.emplace(assignment.key, line); !is_new) {
      throw InputError(fmt::format("{}: {} is also set on line {}; keep one of them",
                                   assignment.origin, assignment.key, first->second));
    }
    assignments_.push_back(std::move(assignment));
  }

  std::string_view file_name_;
  std::map<std::string, int> repetitions_;
  std::vector<Assignment> assignments_;
  std::map<std::string, int> lines_;
  int depth_ = 0;
};

void take_version(std::vector<Assignment>& assignments, XmlFormat format) {
  const auto stated = std::ranges::find(assignments, "version", &Assignment::key);
  if (stated == assignments.end()) {
    return;
  }
  for (int version = 1; version <= format.version; ++version) {
    if (stated->value == to_text(version)) {
      assignments.erase(stated);
      return;
    }
  }
  throw InputError(fmt::format(
      "{}: format version \"{}\" is unknown; this prostore reads up to version {}, so upgrade it",
      stated->origin, stated->value, format.version));
}

}  // namespace

std::vector<Assignment> parse_xml(std::string_view text, std::string_view file_name,
                                  XmlFormat format) {
  const auto refuse = [file_name](std::int64_t line, std::string_view cause) {
    return InputError(fmt::format("{}:{}: {}", file_name, std::max<std::int64_t>(line, 1), cause));
  };
  const auto line_at = [text](std::size_t offset) {
    return std::ranges::count(text.substr(0, offset), '\n') + 1;
  };
  if (const std::size_t nul = text.find('\0'); nul != std::string_view::npos) {
    throw refuse(line_at(nul), "a NUL byte; save the file as UTF-8 text");
  }
  if (const auto fault = find_markup_fault(text)) {
    throw refuse(line_at(fault->offset), "bad XML: " + fault->cause);
  }
  tinyxml2::XMLDocument document;
  if (document.Parse(text.data(), text.size()) != tinyxml2::XML_SUCCESS) {
    throw refuse(document.ErrorLineNum(), fmt::format("bad XML: {}", explain(document.ErrorID())));
  }
  const tinyxml2::XMLElement* root = document.RootElement();
  if (root == nullptr || canonical_name(root->Name()) != format.root) {
    throw refuse(root == nullptr ? 1 : root->GetLineNum(),
                 fmt::format("expected <{}> as the root element", format.root));
  }
  if (const auto* second = root->NextSiblingElement()) {
    throw refuse(second->GetLineNum(), fmt::format("<{}> is outside the root; move it into <{}>",
                                                   second->Name(), format.root));
  }
  std::vector<Assignment> assignments = Flattener(file_name, format).flatten(*root);
  take_version(assignments, format);
  return assignments;
}

std::string to_xml(std::span<const Assignment> assignments, XmlFormat format) {
  tinyxml2::XMLDocument document;
  tinyxml2::XMLElement* root = document.NewElement(format.root);
  document.InsertEndChild(root);
  root->SetAttribute("version", format.version);
  for (const Assignment& assignment : assignments) {
    tinyxml2::XMLElement* element = root;
    for (const std::string& name : split_at(assignment.key, ".")) {
      tinyxml2::XMLElement* child = element->FirstChildElement(name.c_str());
      element = child != nullptr ? child : element->InsertNewChildElement(name.c_str());
    }
    element->SetText(assignment.value.c_str());
  }
  tinyxml2::XMLPrinter printer;
  document.Print(&printer);
  return printer.CStr();
}

}  // namespace prostore
