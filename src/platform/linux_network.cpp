#include "platform/linux_network.hpp"

#include <deque>

#include <boost/asio/write.hpp>

#include "platform/dial.hpp"
#include "platform/socket_set.hpp"

namespace lutra::platform {
namespace {

using asio::ip::tcp;

constexpr auto closing_timeout = 5s;

class LinuxUdpSocket final : public SetHolder<UdpSocket> {
public:
  using SetHolder::SetHolder;

  bool send(Endpoint to, ByteView bytes, const std::string& interface) override {
    const sockaddr_in address{AF_INET, htons(to.port), {htonl(to.address.bits)}};
    return sockets_->with_socket(to.address, interface, [&](int descriptor) {
      if (to.address.is_multicast()) {
        const ip_mreqn way_out{.imr_ifindex = static_cast<int>(if_nametoindex(interface.c_str()))};
        setsockopt(descriptor, IPPROTO_IP, IP_MULTICAST_IF, &way_out, sizeof way_out);
      }
      return sendto(descriptor, bytes.data(), bytes.size(), 0, reinterpret_cast<const sockaddr*>(&address),
                    sizeof address) >= 0;
    });
  }
};

Endpoint to_endpoint(const tcp::endpoint& endpoint) {
  return {{endpoint.address().to_v4().to_uint()}, endpoint.port()};
}

// The I/O thread's side of a stream, which lives on until its operations have ended.
class Connection : public std::enable_shared_from_this<Connection> {
public:
  explicit Connection(tcp::socket socket) : socket_{std::move(socket)}, timer_{socket_.get_executor()} {
    keep_alive(socket_);
  }

  std::atomic<std::size_t> queued_bytes = 0;

  void read(const Callback<Bytes>& done) {
    socket_.async_read_some(asio::buffer(buffer_), [self = shared_from_this(), done](ErrorCode, std::size_t count) {
      done.answer({self->buffer_.begin(), self->buffer_.begin() + count});
    });
  }

  void write(Bytes bytes, Callback<bool> done) {
    writes_.emplace_back(std::move(bytes), std::move(done));
    if (writes_.size() == 1) write_first();
  }

  void close_when_written() {
    is_closing_ = true;
    if (writes_.empty()) return close();
    timer_.expires_after(closing_timeout);
    timer_.async_wait([self = shared_from_this()](ErrorCode) { self->close(); });
  }

private:
  void write_first() {
    asio::async_write(socket_, asio::buffer(writes_.front().first),
                      [self = shared_from_this()](ErrorCode error, std::size_t) {
                        self->queued_bytes -= self->writes_.front().first.size();
                        self->writes_.front().second.answer(!error);
                        self->writes_.pop_front();
                        if (!self->writes_.empty()) return self->write_first();
                        if (self->is_closing_) self->close();
                      });
  }

  void close() {
    ErrorCode ignored;
    std::ignore = socket_.close(ignored);
    timer_.cancel();
  }

  tcp::socket socket_;
  asio::steady_timer timer_;
  std::array<std::uint8_t, 8192> buffer_{};
  std::deque<std::pair<Bytes, Callback<bool>>> writes_;
  bool is_closing_ = false;
};

class LinuxStream final : public Stream {
public:
  LinuxStream(IoThread& io, tcp::socket socket) : io_{io} {
    ErrorCode ignored;
    peer_ = to_endpoint(socket.remote_endpoint(ignored));
    local_ = to_endpoint(socket.local_endpoint(ignored));
    connection_ = std::make_shared<Connection>(std::move(socket));
  }

  ~LinuxStream() override {
    asio::post(io_.context(), [connection = std::move(connection_)] { connection->close_when_written(); });
  }

  Endpoint peer() const override { return peer_; }
  Endpoint local() const override { return local_; }

  void read(Callback<Bytes> done) override {
    asio::post(io_.context(), [connection = connection_, done = std::move(done)] { connection->read(done); });
  }

  bool write(Bytes bytes, Callback<bool> done) override {
    if (connection_->queued_bytes > max_queued_bytes) return false;
    connection_->queued_bytes += bytes.size();
    asio::post(io_.context(), [connection = connection_, bytes = std::move(bytes), done = std::move(done)]() mutable {
      connection->write(std::move(bytes), std::move(done));
    });
    return true;
  }

private:
  IoThread& io_;
  Endpoint peer_;
  Endpoint local_;
  std::shared_ptr<Connection> connection_;
};

}  // namespace

LinuxNetwork::LinuxNetwork() : io_{std::make_unique<IoThread>("Sockets")} {}

LinuxNetwork::~LinuxNetwork() = default;

std::vector<Interface> LinuxNetwork::interfaces(const Names& names) { return list_interfaces(names); }

std::unique_ptr<UdpSocket> LinuxNetwork::open_udp(const Binding& binding, Callback<Datagram> received) {
  const auto receive_one = [received = std::move(received)](int descriptor) {
    static thread_local Bytes buffer(0x10000);
    sockaddr_in sender{};
    socklen_t size = sizeof sender;
    const ssize_t count =
        recvfrom(descriptor, buffer.data(), buffer.size(), 0, reinterpret_cast<sockaddr*>(&sender), &size);
    if (count >= 0)
      received.offer(
          {{{ntohl(sender.sin_addr.s_addr)}, ntohs(sender.sin_port)}, {buffer.begin(), buffer.begin() + count}});
    return count >= 0;
  };
  return std::make_unique<LinuxUdpSocket>(SocketSet::open(*io_, SOCK_DGRAM, binding, receive_one));
}

std::unique_ptr<Listener> LinuxNetwork::listen(const Binding& binding, Callback<StreamPointer> accepted) {
  return accept_connections(*io_, binding, [&io = *io_, accepted = std::move(accepted)](tcp::socket socket) {
    accepted.offer(std::make_shared<LinuxStream>(io, std::move(socket)));
  });
}

std::unique_ptr<Listener> LinuxNetwork::serve_http(const Binding& binding, Callback<WebRequest> requested) {
  // These pages need no login, so a stranger must not be able to tie up much of a boat's memory.
  return web_.serve(binding, "", std::move(requested),
                    {.body_bytes = 4096,
                     .connections = 64,
                     .spare_connections = 0,
                     .request_time = 10s,
                     .answer_time = 40s,
                     .keeps_alive = false});
}

void LinuxNetwork::resolve(const std::string& host, const Callback<std::optional<Address>>& done) {
  if (const auto address = Address::parse(host)) return done.answer(address);
  asio::post(io_->context(), [resolver = std::make_shared<tcp::resolver>(io_->context()), host, done] {
    resolver->async_resolve(
        tcp::v4(), host, "", [resolver, done](ErrorCode error, const tcp::resolver::results_type& found) {
          done.answer(error || found.empty() ? std::nullopt : std::optional{to_endpoint(*found.begin()).address});
        });
  });
}

void LinuxNetwork::connect(const std::string& host, std::uint16_t port, Callback<StreamPointer, std::string> done) {
  dial(*io_, host, port, [&io = *io_, done = std::move(done)](tcp::socket socket, const std::string& problem) {
    done.answer(problem.empty() ? std::make_shared<LinuxStream>(io, std::move(socket)) : nullptr, problem);
  });
}

}  // namespace lutra::platform
