// What the target does about clients that are silent, late, greedy or wrong.
#include <list>

#include "tests/support/pdu_client.h"
#include "tests/support/raw_client.h"

namespace prostore {
namespace {

struct Connections : LiveTest {
  using Pdu = PduClient::Pdu;

  static constexpr std::uint64_t kInvalidField = 0x02052400;
  static constexpr std::uint64_t kTaskSetFull = 0x28000000;

  // Gives the target's request for the data.
  static Pdu begin_write(PduClient& client, Bytes size) {
    Pdu answer = client.exchange(client.write(Bytes{}, size)).value();
    EXPECT_EQ(answer.opcode(), PduClient::kReadyToTransfer);
    return answer;
  }
  Buffer first_page() const { return RawClient(url).read(Bytes{}).data; }
};

TEST_F(Connections, AClientThatStopsReadingHoldsUpNobodyAndGetsItsDataLater) {
  serve({"--disk", "none"});
  ASSERT_TRUE(qemu_io(url, {"write -P 1 0 5M", "write -P 2 5M 11M"}));
  PduClient silent(url);
  silent.send(silent.read(Bytes{}, 16_MiB));  // Each of its two PDUs is more than a socket holds.
  silent.await_data();
  EXPECT_EQ(first_page(), filled(4_KiB, 1));

  Buffer expected = filled(8_MiB, 2);
  std::fill_n(expected.begin(), (5_MiB).count(), std::byte{1});
  EXPECT_TRUE(silent.receive().value().data == expected);
  EXPECT_TRUE(silent.receive().value().data == filled(8_MiB, 2));
  EXPECT_EQ(silent.exchange(silent.read(Bytes{}, 4_KiB)).value().data, filled(4_KiB, 1));
}

TEST_F(Connections, AClientThatStopsReadingIsDroppedIfOtherCommandsMustWaitForIt) {
  serve({"--disk", "none", "--luns", "2"});
  PduClient harmless(server->await_ready(), "harmless");
  harmless.send(harmless.read(Bytes{}, 8_MiB));
  harmless.await_data();
  PduClient obstacle(url, "obstacle");
  Pdu ordered = obstacle.read(Bytes{}, 16_MiB);
  PduClient::kFlags.store(ordered.header, 0xc2);  // ORDERED, so its LUN starts no later command.
  obstacle.send(ordered);
  obstacle.await_data();

  PduClient other(url);
  EXPECT_EQ(other.exchange(other.read(Bytes{}, 4_KiB)).value().data, filled(4_KiB, 0));
  EXPECT_TRUE(server->says("obstacle at 127.0.0.1, which has stopped reading"));
  EXPECT_EQ(size_of(harmless.receive().value().data), 8_MiB);
}

TEST_F(Connections, AClientThatLeavesWithoutReadingHoldsUpNobody) {
  serve({"--disk", "none"});
  {
    PduClient silent(url);
    silent.send(silent.read(Bytes{}, 16_MiB));
    silent.await_data();
  }
  EXPECT_TRUE(RawClient(url).reset_lun());  // A reset waits for every command.
}

TEST_F(Connections, AWriteThatIsHeldUpOnAnEarlierSessionNeverLands) {
  serve({"--disk", "none"});
  PduClient earlier(url, "a", 1);
  PduClient other_isid(url, "a", 2);
  PduClient other_name(url, "b", 1);
  const Pdu request = begin_write(earlier, 4_KiB);

  PduClient later(url, "a", 1);
  EXPECT_EQ(later.exchange(later.write(Bytes{}, 4_KiB, filled(4_KiB, 2))).value().outcome(), 0);
  EXPECT_FALSE(earlier.exchange(PduClient::data_out(request, Bytes{}, filled(4_KiB, 1))));
  for (PduClient* client : {&later, &other_isid, &other_name}) {
    EXPECT_EQ(client->exchange(client->read(Bytes{}, 4_KiB)).value().data, filled(4_KiB, 2));
  }
}

TEST_F(Connections, NorDoesOneThatWaitsInsideTheTarget) {
  serve({"--set", "fault.stall.time=1h", "--disk", "none"});
  PduClient earlier(url);
  ctl({"fault", "stall"});
  earlier.send(earlier.read(1_MiB, 4_KiB));
  Pdu ordered = earlier.write(Bytes{}, 4_KiB, filled(4_KiB, 1));
  PduClient::kFlags.store(ordered.header, 0xa2);  // ORDERED, so it waits for the stalled read.
  earlier.send(ordered);
  begin_write(earlier, 4_KiB);  // The answer shows that the target has read the other two.

  PduClient later(url);
  Pdu last = later.read(Bytes{}, Bytes{});
  PduClient::kFlags.store(last.header, 0x82);  // ORDERED too, so it follows all of those.
  EXPECT_EQ(later.exchange(last).value().outcome(), 0);
  EXPECT_EQ(stats()["store"]["allocated_bytes"], 0);
}

TEST_F(Connections, DataThatDoesNotFitItsCommandClosesTheConnectionAndChangesNothing) {
  serve({"--disk", "none"});
  for (const auto& [offset, size, logged] :
       {std::tuple(8_KiB, 4_KiB, "data beyond the end of its command"),
        {4_KiB, 4_KiB, "data out of order"},
        {0_KiB, 12_KiB, "data beyond the end of its command"}}) {
    PduClient client(url);
    const Pdu request = begin_write(client, 8_KiB);
    EXPECT_FALSE(client.exchange(PduClient::data_out(request, offset, filled(size, 1))));
    EXPECT_TRUE(server->says(logged));
  }
  PduClient client(url);
  EXPECT_FALSE(client.exchange(client.write(Bytes{}, 4_KiB, filled(8_KiB, 1))));
  EXPECT_TRUE(server->says("prostore:pdu at 127.0.0.1, which sent a command with more data"));
  EXPECT_EQ(first_page(), filled(4_KiB, 0));
}

TEST_F(Connections, DataForARequestThatTakesNoneClosesTheConnection) {
  serve({"--set", "fault.stall.time=1h", "--disk", "none"});
  PduClient leaver(url, "leaver");
  Pdu logout{.data = filled(Bytes{4}, 0)};
  PduClient::kOpcode.store(logout.header, 0x46);
  EXPECT_FALSE(leaver.exchange(logout));

  PduClient reader(url);
  ctl({"fault", "stall"});
  const Pdu read = reader.read(Bytes{}, 4_KiB);
  reader.send(read);
  EXPECT_FALSE(reader.exchange(PduClient::data_out(read, Bytes{}, filled(4_KiB, 1))));
  EXPECT_TRUE(server->says("data that no command waits for"));
}

TEST_F(Connections, ACommandPastTheMaximumTransferLengthIsRefusedBeforeItsDataComes) {
  serve({"--disk", "none"});
  EXPECT_THAT(output_of({"iscsi-inq", "-e", "1", "-c", "176", url}),
              HasSubstr("maximum transfer length:65536"));
  PduClient client(url);
  Pdu understated = client.write(Bytes{}, 1_GiB, filled(4_KiB, 1));
  PduClient::kTransferLength.store(understated.header, 4096);
  for (const Pdu& command : {understated, client.write(Bytes{}, 1_GiB, filled(4_KiB, 1)),
                             client.read(Bytes{}, 32_MiB + kSectorSize)}) {
    const Pdu answer = client.exchange(command).value();
    ASSERT_EQ(answer.opcode(), PduClient::kScsiResponse);
    EXPECT_EQ(answer.outcome(), kInvalidField);
  }
  EXPECT_EQ(first_page(), filled(4_KiB, 0));

  RawClient raw(url);
  EXPECT_EQ(raw.write(Bytes{}, 7, 32_MiB), 0);
  EXPECT_TRUE(raw.read(Bytes{}, 32_MiB).data == filled(32_MiB, 7));
}

TEST_F(Connections, TheBytesInFlightAreBoundedAndEachClientCanStillSendACommand) {
  serve({"--disk", "none"});
  const auto writes_taken = [](PduClient& client) {
    int count = 0;
    for (; count < 20; ++count) {
      const Pdu answer = client.exchange(client.write(Bytes{}, 32_MiB)).value();
      if (answer.opcode() != PduClient::kReadyToTransfer) {
        EXPECT_EQ(answer.outcome(), kTaskSetFull);
        break;
      }
    }
    return count;
  };
  std::list<PduClient> clients;
  std::vector<int> counts;
  for (int isid = 1; isid <= 5; ++isid) {
    counts.push_back(writes_taken(clients.emplace_back(url, "greedy", isid)));
  }
  EXPECT_THAT(counts, ElementsAre(8, 8, 8, 8, 1));

  // Each new session ends an earlier one, and so frees its buffers.
  clients.emplace_back(url, "greedy", 5);
  EXPECT_EQ(writes_taken(clients.emplace_back(url, "greedy", 1)), 8);
}

TEST_F(Connections, ClientsThatLeftLongAgoShareOneRecord) {
  serve({"--disk", "none"});
  const auto read_once = [](PduClient& client) { client.exchange(client.read(Bytes{}, 4_KiB)); };
  PduClient staying(url, "staying");
  read_once(staying);
  for (int number = 0; number < 200; ++number) {
    PduClient passing(url, std::to_string(number));
    read_once(passing);
  }
  ASSERT_TRUE(eventually([this] { return stats()["clients"].size() == 1 + 128 + 1; }));
  const Json all = stats();
  EXPECT_EQ(all["clients"].front()["name"], "iqn.2026-12.local.prostore:staying");
  EXPECT_EQ(all["clients"].back()["name"], "(departed)");
  EXPECT_EQ(all["clients"].back()["reads"], 200 - 128);
  EXPECT_EQ(all["demand"]["reads"], 201);
}

}  // namespace
}  // namespace prostore
