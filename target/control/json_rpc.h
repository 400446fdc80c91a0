// The server's side of JSON-RPC 2.0, apart from any transport.
#pragma once

#include <functional>
#include <map>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace prostore {
using Json = nlohmann::ordered_json;
}

namespace prostore::rpc {

// JSON-RPC 2.0, section 5.1.
enum ErrorCode : int {
  kParseError = -32700,
  kInvalidRequest = -32600,
  kMethodNotFound = -32601,
  kInvalidParams = -32602,
  kFailed = -32000,
};

struct Method {
  std::vector<std::string> parameters;  // Their names, in the order that a list gives them.
  // Gets the parameters by name. InputError becomes kInvalidParams, any other error kFailed.
  std::function<Json(const Json& parameters)> call;
};
using Methods = std::map<std::string, Method>;

// Runs a request or a batch, and gives the reply, or none if the message has only notifications. An
// error becomes an error reply. Each message here is one line, without its newline.
std::optional<std::string> answer(std::string_view message, const Methods& methods);
std::string error_message(ErrorCode code, const std::string& text);
std::string notification(const std::string& method, const Json& parameters);

}  // namespace prostore::rpc
