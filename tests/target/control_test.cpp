#include <sys/socket.h>

#include <nlohmann/json.hpp>

#include "os/temporary_directory.h"
#include "os/unix_socket.h"
#include "target/control/control_client.h"
#include "target/control/control_methods.h"
#include "tests/support/helpers.h"

namespace prostore {
namespace {

struct ControlTest : testing::Test {
  Json send(const std::string& message) const {
    const auto reply = rpc::answer(message, methods);
    return reply ? Json::parse(*reply) : Json();
  }
  Json call(const std::string& method, const std::string& parameters = "{}") const {
    return send(R"({"jsonrpc":"2.0","id":"x","method":")" + method + R"(","params":)" + parameters +
                "}");
  }

  EventLoop loop;
  ServedDisk disk{loop, {}};
  rpc::Methods methods = control_methods(disk);
};

TEST_F(ControlTest, AnswersWithTheRequestsIdAndTakesParametersByNameOrPlace) {
  EXPECT_EQ(call("enable", R"({"app":"flush"})").dump(),
            R"({"jsonrpc":"2.0","id":"x","result":{"flush.enabled":true}})");
  EXPECT_EQ(call("set", R"(["flush.pull-writes",3])")["result"]["flush.pull-writes"], 3);
}

TEST_F(ControlTest, EveryTunableTakesBackTheValueThatGetGives) {
  const Json before = call("get")["result"];
  ASSERT_EQ(before.size(), disk.engine().tunables().all().size());
  for (const auto& item : before.items()) {
    EXPECT_TRUE(call("set", Json::array({item.key(), item.value()}).dump()).contains("result"));
  }
  EXPECT_EQ(call("get")["result"], before);
}

TEST_F(ControlTest, StatisticsHaveTheirPromisedKeys) {
  const Json stats = call("stats")["result"].flatten();
  for (const char* key :
       {"/signals/push", "/signals/pull", "/lateness_us/p50", "/lateness_us/p99"}) {
    EXPECT_TRUE(stats.value(key, Json()).is_number()) << key;
  }
}

TEST_F(ControlTest, EachKindOfMistakeHasItsCode) {
  EXPECT_EQ(send("{oops")["error"]["code"], -32700);
  EXPECT_EQ(send(std::string(60'000, '['))["error"]["code"], -32700);
  for (const char* request :
       {"7", "[]", R"({"id":1,"method":"stats"})", R"({"jsonrpc":"2.0","id":1,"method":5})",
        R"({"jsonrpc":"2.0","id":[],"method":"stats"})"}) {
    EXPECT_EQ(send(request)["error"]["code"], -32600) << request;
  }
  EXPECT_EQ(call("explode")["error"]["code"], -32601);
  for (const char* parameters :
       {"{}", R"({"app":"flash"})", R"({"ap":"flush"})", "[1,2]", "[[]]"}) {
    EXPECT_EQ(call("enable", parameters)["error"]["code"], -32602) << parameters;
  }
  EXPECT_EQ(call("push", R"(["4K","8TB"])")["error"]["code"], -32602);
  EXPECT_EQ(call("pull", R"({"size":"4K","lun":2})")["error"]["code"], -32602);
}

TEST_F(ControlTest, TheLargestBatchOfTheLargestRequestsIsWithinTheLimitOnValues) {
  const Json request = Json::parse(
      R"({"jsonrpc":"2.0","id":1,"method":"fault","params":["lost-write",1,null,1,null]})");
  const Json replies = send(Json(std::vector(64, request)).dump());
  ASSERT_EQ(replies.size(), 64U);
  EXPECT_TRUE(replies.back().contains("result"));
}

TEST_F(ControlTest, ANotificationActsWithoutAnAnswerAlsoInABatch) {
  const std::string notification = R"({"jsonrpc":"2.0","method":"enable","params":["flush"]})";
  EXPECT_TRUE(send(notification).is_null());
  const Json batch = send("[" + notification + R"(,{"jsonrpc":"2.0","id":2,"method":"get"}])");
  ASSERT_EQ(batch.size(), 1U);
  EXPECT_EQ(batch[0]["result"]["flush.enabled"], true);
}

TEST_F(ControlTest, AnInitiatorNameThatIsNotUtf8DoesNotBreakStatistics) {
  disk.engine().identify("bad\xff");
  EXPECT_EQ(call("stats")["result"]["clients"].size(), 1U);
}

TEST(ControlClient, SaysSoWhenAnotherProgramAnswers) {
  const TemporaryDirectory folder;
  const UnixListener listener(folder.path() / "other.sock");
  for (const std::string answer :
       {"hello", R"({"error":"no"})", R"({"error":{"code":1,"message":2}})"}) {
    ControlClient client(listener.path());
    const FileDescriptor server(accept4(listener.fd(), nullptr, nullptr, SOCK_CLOEXEC));
    ASSERT_GT(send(server.get(), (answer + '\n').data(), answer.size() + 1, MSG_NOSIGNAL), 0);
    EXPECT_THAT(error_from<Failure>([&] { client.call("stats", Json::object()); }),
                HasSubstr("not JSON-RPC"));
  }
}

}  // namespace
}  // namespace prostore
