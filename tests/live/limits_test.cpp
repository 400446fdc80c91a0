#include <poll.h>
#include <sys/socket.h>

#include <list>

#include "core/signal_wire.h"
#include "initiator_shim/iscsi/libiscsi.h"
#include "initiator_shim/iscsi/session.h"
#include "os/unix_socket.h"
#include "target/control/control_server.h"
#include "tests/support/live.h"

namespace prostore {
namespace {

constexpr const char* kGreedyInitiator = "iqn.2026-12.local.prostore:greedy";

struct Limits : LiveTest {
  static std::string times(int count, const std::string& text) {
    std::string all;
    for (; count > 0; --count) {
      all += text;
    }
    return all;
  }
  static std::string request(const std::string& method, const Json& parameters = Json::array()) {
    return Json{{"jsonrpc", "2.0"}, {"id", 1}, {"method", method}, {"params", parameters}}.dump();
  }

  FileDescriptor connect_and_send(const std::string& lines) const {
    FileDescriptor socket = connect_unix(control);
    EXPECT_EQ(send(socket.get(), lines.data(), lines.size(), MSG_NOSIGNAL), std::ssize(lines));
    return socket;
  }
  std::string answer_to(const std::string& message) const {
    const FileDescriptor socket = connect_and_send(message + '\n');
    return LineReader(socket.get()).wait_for_line(kPatience).value_or("");
  }

  // As a shim, which the first poll makes it.
  std::error_code move_signals(std::uint8_t opcode, Buffer data) {
    if (!session) {
      session.emplace(loop, url, kGreedyInitiator);
    }
    ScsiCommand transfer{wire::make_cdb(opcode, {size_of(data)})};
    if (opcode == wire::kReadBuffer) {
      transfer.in = data;
    } else {
      transfer.out = data;
    }
    std::optional<std::error_code> result;
    session->submit(transfer, [&](std::error_code error, Bytes /*received*/) { result = error; });
    loop.run_until([&] { return result.has_value(); });
    return *result;
  }
  void become_a_shim() {
    ASSERT_FALSE(move_signals(wire::kReadBuffer, filled(wire::kMaxMessageSize, 0)));
  }
  bool serves() const { return qemu_io(url, {"write -P 1 0 4k", "read -P 1 0 4k"}); }

  EventLoop loop;
  std::optional<IscsiSession> session;
};

// Sessions of one initiator that read from the media. Unlike IscsiSession, it shows each status.
class Flood {
 public:
  Flood(const std::string& url, int sessions) {
    for (; sessions > 0; --sessions) {
      iscsi_context* context =
          contexts_.emplace_back(iscsi_create_context(kGreedyInitiator), iscsi_destroy_context)
              .get();
      const std::unique_ptr<iscsi_url, void (*)(iscsi_url*)> parts(
          iscsi_parse_full_url(context, url.c_str()), iscsi_destroy_url);
      iscsi_set_targetname(context, parts->target);
      iscsi_set_session_type(context, ISCSI_SESSION_NORMAL);
      iscsi_set_noautoreconnect(context, 1);
      if (iscsi_full_connect_sync(context, parts->portal, parts->lun) != 0) {
        throw Failure(iscsi_get_error(context));
      }
    }
  }

  // Fills each session's queue to `depth`, and takes the answers that have come. True if none is
  // outstanding.
  bool pump(int depth) {
    bool drained = true;
    for (const auto& context : contexts_) {
      while (iscsi_queue_length(context.get()) < depth && read(context.get())) {
      }
      pollfd ready{iscsi_get_fd(context.get()), short(iscsi_which_events(context.get()))};
      while (poll(&ready, 1, 0) > 0 && iscsi_service(context.get(), ready.revents) == 0) {
        ready.events = short(iscsi_which_events(context.get()));
      }
      drained = drained && iscsi_queue_length(context.get()) == 0;
    }
    return drained;
  }

  std::map<int, int> statuses;  // How often each was the answer.

 private:
  bool read(iscsi_context* context) {
    const auto on_status = [](iscsi_context* /*context*/, int status, void* task, void* self) {
      ++static_cast<Flood*>(self)->statuses[status];
      scsi_free_scsi_task(static_cast<scsi_task*>(task));
    };
    next_block_ = (next_block_ + 4099) % 100'000;
    return iscsi_read10_task(context, 1, next_block_, 512, 512, 0, 0, /*fua=*/1, 0, 0, on_status,
                             this) != nullptr;
  }

  std::uint32_t next_block_ = 0;
  std::vector<std::unique_ptr<iscsi_context, int (*)(iscsi_context*)>> contexts_;
};

TEST_F(Limits, XmlThatIsTooLargeOrTooDeepIsRefusedWithItsLimit) {
  for (const auto& [content, refusal] : std::map<std::string, std::string>{
           {std::string((4_MiB).count(), ' '), "big.xml: larger than 4MiB"},
           {times(100'000, "<a>"), "big.xml:1: bad XML: elements nest too deeply, over 16"}}) {
    write_file(folder / "big.xml", "<prostore>" + content + "</prostore>");
    const Outcome outcome = shell({kProstore, "serve", "--listen", "127.0.0.1:0", "big.xml"});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.errors, HasSubstr(refusal));
  }
}

TEST_F(Limits, AControlMessagePastALimitIsRefusedWithIt) {
  serve({"--disk", "none"});
  EXPECT_THAT(answer_to(request("get", {std::string(66'000, 'x')})), HasSubstr("at most 64KiB"));
  EXPECT_THAT(answer_to(times(17, "[") + times(17, "]")), HasSubstr("deeper than 16"));
  EXPECT_THAT(answer_to("[" + times(20'000, "{},") + "{}]"), HasSubstr("at most 1024 values"));
  EXPECT_THAT(answer_to("[" + times(64, request("get") + ",") + "{}]"), HasSubstr("up to 64"));
  EXPECT_TRUE(serves());
}

TEST_F(Limits, OneControlClientTooManyIsRefusedUntilAnotherLeaves) {
  serve({"--disk", "none"});
  std::list<ControlClient> clients;
  while (clients.size() < ControlServer::kMaxConnections) {
    clients.emplace_back(control).call("get", Json::object());
  }
  EXPECT_THAT(shell({kProstore, "ctl", "stats"}).errors, HasSubstr("64 control clients"));
  clients.pop_back();
  EXPECT_TRUE(eventually([this] { return shell({kProstore, "ctl", "stats"}).status == 0; }));
}

TEST_F(Limits, RequestsWaitInTheSocketWhileTheirAnswersAreUnread) {
  constexpr int kRequests = 1000;
  serve({"--disk", "none"});
  const FileDescriptor socket = connect_and_send(times(kRequests, request("metrics") + '\n') +
                                                 request("set", {"idle.wait", "123ms"}) + '\n');
  EXPECT_TRUE(serves());
  // Each of these takes a turn of the loop, in which the other client could have had one too.
  for (int turn = 0; turn < 2 * kRequests; ++turn) {
    ASSERT_EQ(ControlClient(control).call("get", {"idle.wait"})["idle.wait"], "50ms");
  }

  LineReader lines(socket.get());
  for (int count = 0; count < kRequests; ++count) {
    ASSERT_TRUE(lines.wait_for_line(kPatience));
  }
  EXPECT_THAT(lines.wait_for_line(kPatience).value(), HasSubstr("123ms"));
}

TEST_F(Limits, AWatcherThatStopsReadingIsDroppedAndTheDiskServesOn) {
  serve({"--disk", "none", "--lease", "1h"});
  const FileDescriptor socket = connect_and_send(request("watch") + '\n');
  LineReader lines(socket.get());
  ASSERT_THAT(lines.wait_for_line(kPatience).value(), HasSubstr("watching"));

  // Each report is an event, and together they are three times the backlog.
  become_a_shim();
  const Buffer news = wire::encode(std::vector(wire::kMaxRecords, Report{.dirty = Sectors{8}}));
  for (int count = 0; count < 1500; ++count) {
    ASSERT_FALSE(move_signals(wire::kWriteBuffer, news));
  }
  EXPECT_TRUE(serves());

  Bytes kept;
  std::string last;
  while (const auto line = lines.wait_for_line(kPatience)) {
    kept += size_of(last = *line);
  }
  EXPECT_THAT(last, HasSubstr("fell too far behind"));
  EXPECT_LT(kept, ControlServer::kLargestBacklog * 2);
}

TEST_F(Limits, PastItsQueueDepthAnInitiatorGetsTaskSetFullAndTheDiskServesOn) {
  constexpr int kDepth = 120;  // tgtd takes 128 from a session.
  serve({"--disk", "cheetah-x15", "--size", "64M"});
  Flood flood(url, 10);
  ASSERT_TRUE(eventually([&] {
    flood.pump(kDepth);
    return flood.statuses.contains(SCSI_STATUS_TASK_SET_FULL);
  }));
  EXPECT_LE(stats()["clients"][0].at("outstanding"), 1024);
  EXPECT_TRUE(serves());
  ASSERT_TRUE(eventually([&] { return flood.pump(0); }));
  EXPECT_THAT(flood.statuses, ElementsAre(testing::Pair(SCSI_STATUS_GOOD, testing::Ge(1024)),
                                          testing::Key(SCSI_STATUS_TASK_SET_FULL)));

  flood.statuses.clear();
  flood.pump(1);
  ASSERT_TRUE(eventually([&] { return flood.pump(0); }));
  EXPECT_THAT(flood.statuses, ElementsAre(testing::Pair(SCSI_STATUS_GOOD, 10)));
}

TEST_F(Limits, ASignalMessageThatIsTooLongIsRefusedAndChangesNothing) {
  serve({"--disk", "none", "--lease", "1h"});
  become_a_shim();
  const Report dirty{.dirty = Sectors{8}};
  Buffer padded = wire::encode(std::vector(1, dirty));
  padded.resize((1_MiB).count());
  for (const Buffer& message : {wire::encode(std::vector(wire::kMaxRecords + 1, dirty)), padded}) {
    EXPECT_EQ(move_signals(wire::kWriteBuffer, message), std::errc::operation_not_supported);
  }
  EXPECT_EQ(stats()["shims"][0]["dirty_bytes"], 0);
  EXPECT_FALSE(
      move_signals(wire::kWriteBuffer, wire::encode(std::vector(wire::kMaxRecords, dirty))));
  EXPECT_EQ(stats()["shims"][0]["dirty_bytes"], 4096);
}

}  // namespace
}  // namespace prostore
