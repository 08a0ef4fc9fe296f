#pragma once

// Only for this folder's sources: Asio is slow to compile.

#include <map>
#include <memory>
#include <mutex>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/steady_timer.hpp>

#include "platform/io_thread.hpp"
#include "runtime/network_port.hpp"

namespace lutra::platform {

std::vector<Interface> list_interfaces(const Names& names);

/// The sockets behind one Binding: one for all interfaces, or one for each that is named. It follows interfaces as
/// they come and go. Apart from port() and with_socket(), it is used on the I/O thread only.
class SocketSet : public std::enable_shared_from_this<SocketSet> {
public:
  /// @param type SOCK_DGRAM, or SOCK_STREAM for listening.
  /// @param on_readable reads or accepts once, without waiting; false if there was nothing.
  static std::shared_ptr<SocketSet> open(IoThread& io, int type, const Binding& binding,
                                         std::function<bool(int descriptor)> on_readable);

  SocketSet(IoThread& io, int type, Binding binding, std::function<bool(int)> on_readable);

  /// Returns when the port is free again. From any thread.
  void close();

  std::uint16_t port() const { return port_; }

  /// Calls `use` with each socket that could reach `to`, the likeliest first, until it returns true.
  bool with_socket(Address to, const std::string& interface, const std::function<bool(int)>& use);

private:
  struct Bound {
    asio::posix::stream_descriptor descriptor;
    Interface interface;
    unsigned index;
  };

  void bind_first_free_port();
  int bind_missing();
  int bind_to(const Interface& interface);
  void wait(const std::shared_ptr<Bound>& bound);
  void follow_interfaces();

  IoThread& io_;
  int type_;
  Binding binding_;
  std::function<bool(int)> on_readable_;
  std::atomic<std::uint16_t> port_ = 0;
  asio::steady_timer timer_;
  bool is_closed_ = false;
  std::mutex mutex_;  // Guards changes to sockets_ against with_socket().
  std::map<std::string, std::shared_ptr<Bound>> sockets_;
};

/// Holds a SocketSet for a task.
template <class Base>
class SetHolder : public Base {
public:
  explicit SetHolder(std::shared_ptr<SocketSet> sockets) : sockets_{std::move(sockets)} {}
  ~SetHolder() override { sockets_->close(); }
  std::uint16_t port() const override { return sockets_->port(); }

protected:
  std::shared_ptr<SocketSet> sockets_;
};

/// Listens, and hands each new connection to `accepted` on the I/O thread.
std::unique_ptr<Listener> accept_connections(IoThread& io, const Binding& binding,
                                             std::function<void(asio::ip::tcp::socket)> accepted);

}  // namespace lutra::platform
