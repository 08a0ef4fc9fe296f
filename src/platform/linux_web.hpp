#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "base/time.hpp"
#include "runtime/web_port.hpp"

namespace lutra::platform {

class IoThread;

/// What a server allows its clients. The defaults are those of Web::serve().
struct ServerLimits {
  std::size_t body_bytes = WebRequest::max_body_bytes;
  long connections = 400;
  long spare_connections = 400;  ///< Beyond those, for clients on this computer.
  Duration request_time = 15s;   ///< For a client to send its request.
  Duration answer_time = 120s;   ///< For the task to answer it.
  bool keeps_alive = true;       ///< Whether a connection may carry further requests.
};

/// The one HTTP server and client: Beast, on a thread that starts at first use. It must outlive all that it opens.
class LinuxWeb final : public Web {
public:
  enum class Owner {
    vessel,
    simulation,  ///< It keeps to loopback, and its events wait for deliver_waiting(), as virtual time has one thread.
  };

  explicit LinuxWeb(Owner owner = Owner::vessel);
  ~LinuxWeb() override;

  std::unique_ptr<Listener> serve(const Binding& binding, const std::string& identity,
                                  Callback<WebRequest> requested) override {
    return serve(binding, identity, std::move(requested), {});
  }
  std::unique_ptr<Listener> serve(const Binding& binding, const std::string& identity, Callback<WebRequest> requested,
                                  const ServerLimits& limits);
  void call(WebCall call, Callback<WebResponse> done) override;
  void open_socket(const std::string& url, Callback<WebSocketPointer, std::string> done) override;
  void tell_owner(const std::string& line) override;

  /// Passes a simulation's queued events to its tasks. Call it on the simulation's thread.
  void deliver_waiting();

  /// @name For this folder's sources
  /// @{
  IoThread& io();
  bool keeps_to_loopback() const { return owner_ == Owner::simulation; }

  /// Every call of a task's callback goes through here.
  void deliver(std::function<void()> event);
  /// @}

private:
  Owner owner_;
  std::once_flag started_;
  std::unique_ptr<IoThread> io_;
  std::mutex mutex_;
  std::vector<std::function<void()>> waiting_;  // At most a few for each connection.
};

}  // namespace lutra::platform
