#include "platform/dial.hpp"

#include <boost/asio/connect.hpp>
#include <boost/asio/steady_timer.hpp>

namespace lutra::platform {
namespace {

using asio::ip::tcp;

struct Attempt {
  explicit Attempt(asio::io_context& context) : resolver{context}, socket{context}, timer{context} {}
  tcp::resolver resolver;
  tcp::socket socket;
  asio::steady_timer timer;
};

}  // namespace

void dial(IoThread& io, const std::string& host, int port,
          const std::function<void(tcp::socket, const std::string&)>& done) {
  const auto attempt = std::make_shared<Attempt>(io.context());
  const auto connected = [attempt, done](ErrorCode error, const tcp::endpoint&) {
    attempt->timer.cancel();
    done(std::move(attempt->socket), !error                                    ? ""
                                     : error == asio::error::operation_aborted ? "no answer"
                                                                               : error.message());
  };
  const auto resolved = [attempt, connected](ErrorCode error, const tcp::resolver::results_type& addresses) {
    if (error) return connected(error, {});
    asio::async_connect(attempt->socket, addresses, connected);
    attempt->timer.expires_after(std::chrono::seconds{10});
    attempt->timer.async_wait([attempt](ErrorCode cancelled) {
      if (!cancelled) std::ignore = attempt->socket.close(cancelled);
    });
  };
  asio::post(io.context(), [=] { attempt->resolver.async_resolve(tcp::v4(), host, std::to_string(port), resolved); });
}

void keep_alive(tcp::socket& socket) {
  const auto set = [&](int level, int name, int value) {
    setsockopt(socket.native_handle(), level, name, &value, sizeof value);
  };
  set(SOL_SOCKET, SO_KEEPALIVE, 1);
  set(IPPROTO_TCP, TCP_KEEPIDLE, 15);
  set(IPPROTO_TCP, TCP_KEEPINTVL, 5);
  set(IPPROTO_TCP, TCP_KEEPCNT, 3);
  set(IPPROTO_TCP, TCP_NODELAY, 1);
}

}  // namespace lutra::platform
