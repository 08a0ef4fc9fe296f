#include "safety/stored_limits.hpp"

#include "base/text_file.hpp"
#include "imc/codec.hpp"
#include "safety/operational_limits.hpp"
#include "storage/damage.hpp"
#include "storage/file.hpp"

namespace lutra::safety {

StoredLimits read_limits(const std::filesystem::path& file) {
  StoredLimits stored;
  const auto problem = storage::attempt([&] {
    if (!std::filesystem::exists(file)) return;
    const std::string packet = read_file(file);
    const auto frame = imc::FrameScanner{as_bytes(packet)}.next();
    const imc::Any body = frame ? imc::decode(*frame).body : imc::Any{};
    const auto* limits = body.as<imc::OperationalLimits>();
    if (limits != nullptr && !find_flaw(*limits)) {
      stored.limits = *limits;
    } else if (packet.empty()) {
      stored.loss = "the saved limits have been lost";
    } else {
      stored.loss = storage::set_aside_and_describe(file, "it holds no limits", "send them again");
      storage::replace_file(file, {});
    }
  });
  if (problem) stored.loss = "the saved limits cannot be read: " + *problem;
  return stored;
}

}  // namespace lutra::safety
