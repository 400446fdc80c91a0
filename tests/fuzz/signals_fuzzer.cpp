// The signals' wire format and Dom0's protocol. Then the input is a series of steps by two shims,
// which send a disk with all its apps on whatever they like.
#include <list>

#include "core/payload.h"
#include "core/signal_wire.h"
#include "emulator/ram_store.h"
#include "engine/engine.h"
#include "initiator_shim/xen/protocol.h"
#include "tests/fuzz/fuzzer.h"

namespace prostore::fuzz {
namespace {

template <class Message, class Decode, class Encode>
void test_codec(Message message, const Decode& decode, const Encode& encode) {
  if (const auto decoded = decode(message)) {
    const auto encoded = encode(*decoded);
    const auto again = decode(encoded);
    require(again && encode(*again) == encoded, "a message reads back");
  }
}

void test_codecs(std::span<const std::byte> message) {
  const auto encode = [](const auto& decoded) { return wire::encode(decoded); };
  wire::parse_cdb(message);
  test_codec(message, wire::decode_poll_reply, encode);
  test_codec(message, wire::decode_reports, encode);
  test_codec(message, wire::decode_check, encode);
}

class Rig {
 public:
  explicit Rig(Script& script) : script_(script), engine_(clock_, config(script.number())) {
    engine_.data().use_store(store_);
    for (const char* name : {"a", "b"}) {
      shims_.push_back(engine_.actuator().connect(
          {.client = engine_.identify(name),
           .lun = 2,
           .volume = engine_.volume(2),
           .deliver = [this](const Signal& signal) { latest_ = signal; }}));
    }
  }

  void step() {
    const std::int64_t choice = script_.number();
    const ShimId shim = shims_[choice % 2];
    Actuator& actuator = engine_.actuator();
    switch (choice / 2 % 8) {
      case 0:
        return report(shim, false);
      case 1:
        return report(shim, true);
      case 2:
        actuator.check(shim, wire::decode_check(message()).value());
        return;
      case 3:
        actuator.return_copy(shim, latest_.slot ^ int(script_.number()), copy());
        return;
      case 4:
        actuator.lend_copy(shim, latest_.slot, copy());
        return;
      case 5:
        return submit(shim, Op::kRead);
      case 6:
        return submit(shim, Op::kWrite);
      default:
        return clock_.advance_by(1ms * script_.number());
    }
  }

 private:
  static EngineConfig config(std::int64_t apps_off) {
    EngineConfig config{.disk = "cheetah-10k7", .luns = 2, .lun_size = 64_MiB};
    for (const char* app : {"flush", "track-push", "read-after-write", "pricing", "free-block",
                            "coop-cache", "spin-down"}) {
      config.tunables.push_back({"enable", apps_off % 2 == 0 ? app : ""});
      apps_off /= 2;
    }
    return config;
  }

  // A good header, so that the input is spent on the records.
  std::vector<std::byte> message() {
    const std::vector<Report> blank(script_.number() % 4 + 1);
    std::vector<std::byte> bytes = wire::encode(blank);
    std::ranges::copy(script_.bytes(blank.size() * wire::kRecordSize.count()),
                      bytes.begin() + wire::kHeaderSize.count());
    test_codecs(bytes);
    return bytes;
  }

  void report(ShimId shim, bool answers) {
    std::vector<Report> reports = wire::decode_reports(message()).value();
    for (Report& report : reports) {
      report.id = answers ? latest_.id : report.id;
      engine_.actuator().on_report(shim, report);
    }
  }

  // Zero in the script is the size that was asked for.
  std::vector<std::byte> copy() {
    const Bytes size = std::min(to_bytes(latest_.length), kSlotSize);
    return std::vector<std::byte>(size.count() ^ script_.number(2));
  }

  void submit(ShimId shim, Op op) {
    const ClientId client = engine_.actuator().shims().at(shim).client;
    const Extent extent{engine_.volume(2).start + Sectors{script_.number(2)},
                        Sectors{script_.number() + 1}};
    std::vector data(extent.bytes().count(), std::byte{1});
    Request& request = requests_.emplace_back(
        Request{.op = op, .extent = extent, .client = client, .on_done = [] {}});
    request.payload = &payloads_.emplace_back(
        op == Op::kRead ? SimplePayload::read(request, data) : SimplePayload::write(request, data));
    engine_.execute(request);
  }

  Script& script_;
  Clock clock_;
  RamStore store_;
  std::deque<SimplePayload> payloads_;
  std::list<Request> requests_;
  Signal latest_;
  Engine engine_;
  std::vector<ShimId> shims_;
};

}  // namespace

void test(std::string_view input) {
  test_codecs(std::as_bytes(std::span(input)));
  const auto encode = [](const auto& decoded) { return xen::encode(decoded); };
  test_codec(input, xen::decode_signal, encode);
  test_codec(input, xen::decode_report, encode);

  Script script(input);
  Rig rig(script);
  while (!script.ended()) {
    rig.step();
  }
}

}  // namespace prostore::fuzz
