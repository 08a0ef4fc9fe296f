#include "link/fragments.hpp"

#include "imc/codec.hpp"
#include "runtime/task.hpp"

namespace lutra {
namespace {

class Fragments final : public Task {
public:
  explicit Fragments(Context& context) : Task{context} {
    subscribe<imc::MessagePart>(
        [this](const imc::MessagePart& part, const imc::Message& message) {
          if (message.origin.is_local()) return;
          if (const auto packet = reassembler_.add(message.header.source, part, now()))
            deliver(*packet, message.origin);
        },
        {.from = From::anyone, .capacity = 1024});
    every(10s, [this] {
      if (const std::size_t count = reassembler_.expire(now(), from_seconds(timeout_s_)))
        log_warning("{} messages never got all their pieces", count);
    });
  }

private:
  // The joined message keeps the origin of its pieces, so it is not sent back and gains no authority.
  void deliver(const Bytes& packet, const imc::Origin& origin) {
    const auto frame = imc::FrameScanner{packet}.next();
    if (!frame) return log_warning("the pieces of a message do not make a packet");
    imc::Message whole = imc::decode(*frame);
    whole.origin = origin;
    if (whole.header.source != vessel().id) forward(whole);
  }

  Parameter<double> timeout_s_{
      this,
      "Reception timeout",
      {.initial = 1800, .unit = "s", .about = "Longest wait for all of a message's pieces", .min = 1}};
  link::Reassembler reassembler_;
};
LUTRA_TASK(Fragments, "Transports.Fragments", "Joins MessageParts into the message that they carry.");

}  // namespace
}  // namespace lutra
