#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "runtime/web_port.hpp"

namespace lutra::platform {

class IoThread;

/// Beast on a thread of its own, which starts at first use. It must outlive all that it opens.
class LinuxWeb final : public Web {
public:
  enum class Owner {
    vessel,
    simulation,  ///< It keeps to loopback, and its events wait for deliver_waiting(), as virtual time has one thread.
  };

  explicit LinuxWeb(Owner owner = Owner::vessel);
  ~LinuxWeb() override;

  std::unique_ptr<Listener> serve(const Binding& binding, const std::string& identity,
                                  Callback<WebRequest> requested) override;
  void call(WebCall call, Callback<WebResponse> done) override;
  void open_socket(const std::string& url, Callback<WebSocketPointer, std::string> done) override;
  void tell_owner(const std::string& line) override;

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
