#include "target/control/json_rpc.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "core/error.h"

namespace prostore::rpc {
namespace {

constexpr int kMaxDepth = 16;
constexpr std::size_t kMaxBatch = 64;
// A full batch needs under 700. The parser's time is quadratic in these, and the disk waits for it.
constexpr int kMaxValues = 1024;

// Initiator names need not be valid UTF-8.
std::string to_line(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json parse_request(std::string_view message) {
  using Event = Json::parse_event_t;
  int values = 0;
  return Json::parse(message, [&values](int depth, Event event, Json& /*value*/) {
    const bool opens = event == Event::object_start || event == Event::array_start;
    if (opens && depth >= kMaxDepth) {
      throw InputError(fmt::format("the message nests deeper than {}", kMaxDepth));
    }
    if ((opens || event == Event::value) && ++values > kMaxValues) {
      throw InputError(fmt::format("a message has at most {} values; send several", kMaxValues));
    }
    return true;
  });
}

Json error_reply(const Json& id, ErrorCode code, const std::string& text) {
  return {{"jsonrpc", "2.0"}, {"id", id}, {"error", {{"code", code}, {"message", text}}}};
}

Json name_parameters(const Json& given, const std::vector<std::string>& names) {
  const std::string expected = names.empty() ? "none" : fmt::to_string(fmt::join(names, ", "));
  Json named = Json::object();
  if (given.is_array()) {
    if (given.size() > names.size()) {
      throw InputError("too many parameters; this method takes " + expected);
    }
    for (std::size_t index = 0; index < given.size(); ++index) {
      named[names[index]] = given[index];
    }
  } else if (given.is_object()) {
    named = given;
  }
  for (const auto& parameter : named.items()) {
    if (std::ranges::find(names, parameter.key()) == names.end()) {
      throw InputError(
          fmt::format("unknown parameter \"{}\"; this method takes {}", parameter.key(), expected));
    }
  }
  return named;
}

Json call(const Json& request, const Json& id, const Methods& methods) {
  const std::string name = request["method"];
  const auto method = methods.find(name);
  if (method == methods.end()) {
    std::vector<std::string> names;
    for (const auto& known : methods) {
      names.push_back(known.first);
    }
    return error_reply(
        id, kMethodNotFound,
        fmt::format("unknown method \"{}\"; choose from {}", name, fmt::join(names, ", ")));
  }
  try {
    const Json parameters =
        name_parameters(request.value("params", Json()), method->second.parameters);
    Json result = method->second.call(parameters);
    return {{"jsonrpc", "2.0"}, {"id", id}, {"result", std::move(result)}};
  } catch (const InputError& error) {
    return error_reply(id, kInvalidParams, error.what());
  } catch (const std::exception& error) {
    return error_reply(id, kFailed, error.what());
  }
}

// Gives the reply to one request, or null if the request is a notification.
Json answer_one(const Json& request, const Methods& methods) {
  const auto member = [&request](const char* name) {
    return request.is_object() ? request.value(name, Json()) : Json();
  };
  const Json id = member("id");
  const bool good_id = id.is_null() || id.is_string() || id.is_number();
  if (!good_id || member("jsonrpc") != "2.0" || !member("method").is_string() ||
      !(member("params").is_null() || member("params").is_structured())) {
    return error_reply(good_id ? id : Json(), kInvalidRequest,
                       R"(not a request; send one like {"jsonrpc":"2.0","id":1,"method":"stats"})");
  }
  Json reply = call(request, id, methods);
  return request.contains("id") ? std::move(reply) : Json();
}

}  // namespace

std::optional<std::string> answer(std::string_view message, const Methods& methods) {
  Json request;
  try {
    request = parse_request(message);
  } catch (const std::exception& error) {
    return error_message(kParseError, error.what());
  }

  Json reply;
  if (!request.is_array() || request.empty()) {
    reply = answer_one(request, methods);
  } else if (request.size() > kMaxBatch) {
    return error_message(kInvalidRequest,
                         fmt::format("a batch holds up to {} requests", kMaxBatch));
  } else {
    for (const Json& part : request) {
      if (Json partial = answer_one(part, methods); !partial.is_null()) {
        reply.push_back(std::move(partial));
      }
    }
  }
  return reply.is_null() ? std::nullopt : std::optional(to_line(reply));
}

std::string error_message(ErrorCode code, const std::string& text) {
  return to_line(error_reply(nullptr, code, text));
}

std::string notification(const std::string& method, const Json& parameters) {
  return to_line({{"jsonrpc", "2.0"}, {"method", method}, {"params", parameters}});
}

}  // namespace prostore::rpc
