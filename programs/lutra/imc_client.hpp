#pragma once

#include <atomic>

#include "commands.hpp"
#include "imc/frame.hpp"
#include "platform/linux_network.hpp"
#include "platform/stop_signals.hpp"
#include "platform/threaded_executor.hpp"
#include "runtime/event_pump.hpp"

namespace lutra::cli {

/// A short-lived system that talks plain IMC to one vessel, or through a shore station to one of its boats.
class ImcClient {
public:
  static constexpr imc::SystemId first_console_id = 0x5F00;

  /// @param first_id it takes one of the 256 ids from there. @param heard runs on another thread.
  ImcClient(const RemoteFlags& flags, imc::SystemId first_id, std::function<void(const imc::Frame&)> heard);
  ImcClient(const ImcClient&) = delete;
  ImcClient& operator=(const ImcClient&) = delete;
  ~ImcClient() { events_.stop(); }

  /// Asks for the vessel's id, since it obeys only orders that are addressed to it. Prints the cause if that fails.
  bool find_vessel();

  imc::SystemId vessel_id() const { return vessel_id_; }

  void announce();
  void send(imc::Message message);

  /// False if a signal came.
  bool wait(Duration time, const std::function<bool()>& is_over) const;

private:
  bool is_answer_to_search(const imc::Frame& frame);

  platform::StopSignals signals_;
  Endpoint vessel_;
  std::string peer_name_;
  std::atomic<imc::SystemId> id_;
  std::atomic<imc::SystemId> vessel_id_ = imc::no_system;
  platform::ThreadedExecutor executor_;
  platform::LinuxNetwork network_;
  EventPump events_{executor_};
  std::unique_ptr<UdpSocket> socket_;
};

}  // namespace lutra::cli
