#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/bytes.hpp"
#include "base/endpoint.hpp"
#include "base/text.hpp"
#include "runtime/callback.hpp"

namespace lutra {

/// A network interface that is up and has an IPv4 address.
struct Interface {
  std::string name;
  Address address;
  Address netmask;
  std::optional<Address> broadcast;
  bool has_multicast = false;
};

/// Where a socket listens.
struct Binding {
  int port = 0;          ///< 0 takes any.
  int ports_to_try = 1;  ///< Takes the first free one from `port` up.
  Names interfaces;      ///< Empty means all. One that is down is bound when it comes up.
  std::optional<Address> multicast_group;
};

struct Datagram {
  Endpoint sender;
  Bytes bytes;
};

/// Anything that holds a port. Destroying it frees the port.
class Listener {
public:
  virtual ~Listener() = default;
  virtual std::uint16_t port() const = 0;
};

class UdpSocket : public Listener {
public:
  /// Never waits, and never leaves by an interface that the binding leaves out. False if it could not be sent.
  /// @param interface which one to use, for multicast and broadcast.
  virtual bool send(Endpoint to, ByteView bytes, const std::string& interface = {}) = 0;
};

/// A TCP connection. Destroying it closes it, after a few seconds' try at sending what was written.
class Stream {
public:
  /// How much may wait to be sent.
  static constexpr std::size_t max_queued_bytes = std::size_t{1} << 20;

  virtual ~Stream() = default;
  virtual Endpoint peer() const = 0;
  virtual Endpoint local() const = 0;

  /// Asks for the next piece; an empty one means that the connection has ended. One read at a time.
  virtual void read(Callback<Bytes> done) = 0;

  /// Queues all of `bytes`, or returns false if too much waits. `done` learns whether they left.
  virtual bool write(Bytes bytes, Callback<bool> done = {}) = 0;
};
using StreamPointer = std::shared_ptr<Stream>;

struct WebRequest;

/// Sockets. Opening one throws Error if its port is taken.
class Network {
public:
  static constexpr std::string_view port_name = "network";
  virtual ~Network() = default;

  /// Those with the given names, or all if none are given.
  virtual std::vector<Interface> interfaces(const Names& names) = 0;

  virtual std::unique_ptr<UdpSocket> open_udp(const Binding& binding, Callback<Datagram> received) = 0;
  virtual std::unique_ptr<Listener> listen(const Binding& binding, Callback<StreamPointer> accepted) = 0;

  /// Serves plain HTTP with tight limits, for a small page or API: bodies of 4 KiB, and 40 s for each answer. It uses
  /// the same server as Web::serve(), but in a simulation it listens on the simulated network. See web_port.hpp.
  virtual std::unique_ptr<Listener> serve_http(const Binding& binding, Callback<WebRequest> requested) = 0;

  /// Looks a name up. `done` gets nothing if that fails.
  virtual void resolve(const std::string& host, const Callback<std::optional<Address>>& done) {
    done.answer(Address::parse(host));
  }

  /// `done` gets the connection, or null and the reason.
  virtual void connect(const std::string& host, std::uint16_t port, Callback<StreamPointer, std::string> done) = 0;
};

}  // namespace lutra
