#pragma once

#include <memory>

#include "platform/linux_web.hpp"

namespace lutra::platform {

class IoThread;

/// The kernel's sockets, served by one thread. It must outlive all that it opens.
class LinuxNetwork final : public Network {
public:
  LinuxNetwork();
  ~LinuxNetwork() override;

  std::vector<Interface> interfaces(const Names& names) override;
  std::unique_ptr<UdpSocket> open_udp(const Binding& binding, Callback<Datagram> received) override;
  std::unique_ptr<Listener> listen(const Binding& binding, Callback<StreamPointer> accepted) override;
  std::unique_ptr<Listener> serve_http(const Binding& binding, Callback<WebRequest> requested) override;
  void resolve(const std::string& host, const Callback<std::optional<Address>>& done) override;
  void connect(const std::string& host, std::uint16_t port, Callback<StreamPointer, std::string> done) override;

private:
  std::unique_ptr<IoThread> io_;
  LinuxWeb web_;
};

}  // namespace lutra::platform
