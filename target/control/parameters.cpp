#include "target/control/parameters.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/error.h"

namespace prostore {

std::string text_of(const Json& parameters, const char* name) {
  const Json value = parameters.value(name, Json());
  if (value.is_null() || value.is_structured()) {
    throw InputError(fmt::format("give \"{}\" as a string, a number or a boolean", name));
  }
  return value.is_string() ? value.get<std::string>() : value.dump();
}

bool has(const Json& parameters, const char* name) {
  return !parameters.value(name, Json()).is_null();
}

Json value_of(const Setting& setting) {
  switch (setting.type) {
    case Setting::Type::kSwitch:
      return parse<bool>(setting.get());
    case Setting::Type::kNumber:
      return Json::parse(setting.get());
    default:
      return setting.get();
  }
}

Json tunable(const Engine& engine, const std::string& key) {
  const Setting& setting = engine.tunables().at(key);
  return {{setting.key, value_of(setting)}};
}

int lun_of(const Engine& engine, const Json& parameters) {
  const int lun = has(parameters, "lun") ? parse<int>(text_of(parameters, "lun")) : 1;
  if (lun < 1 || lun > engine.luns()) {
    throw InputError(fmt::format("there is no LUN {}; choose from 1 to {}", lun, engine.luns()));
  }
  return lun;
}

Extent extent_of(const Engine& engine, const Json& parameters, Bytes size) {
  const auto offset = parse<Bytes>(text_of(parameters, "offset"));
  if (size == Bytes{} || offset + size > engine.lun_size()) {
    throw InputError(fmt::format("give a size above zero that ends within the LUN's {}",
                                 to_text(engine.lun_size())));
  }
  return Extent::covering(engine.volume(lun_of(engine, parameters)).start.offset() + offset, size);
}

}  // namespace prostore
