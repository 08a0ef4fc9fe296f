#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "runtime/vessel.hpp"

namespace lutra {

/// Watches a vessel's bus from outside its tasks: for scenarios, replays, tests and benchmarks.
/// It must not outlive the vessel.
class Probe final : private Runnable {
public:
  /// `observe` gets every message of `types`, in order; `imc::no_message` stands for all.
  Probe(Vessel& vessel, std::vector<std::uint16_t> types, std::function<void(const imc::Message&)> observe);
  ~Probe() override;

private:
  Instant step() override;
  void finish() override { step(); }

  Vessel& vessel_;
  Mailbox mailbox_;
  Subscription subscription_;
  std::vector<QueuedMessage> queue_;
  std::unique_ptr<Runner> runner_;
};

}  // namespace lutra
