#include "platform/linux_network.hpp"
#include "platform/socket_set.hpp"

// Beast comes second, because Boost 1.81 uses std::exchange without including <utility>.
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/empty_body.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>

namespace lutra::platform {
namespace {

namespace http = boost::beast::http;

constexpr auto exchange_timeout = 10s;
constexpr long max_exchanges = 64;

// One request and its response, on a connection that is then closed.
class Exchange : public std::enable_shared_from_this<Exchange> {
public:
  Exchange(asio::ip::tcp::socket socket, std::shared_ptr<Callback<HttpRequest>> requested)
      : socket_{std::move(socket)}, timer_{socket_.get_executor()}, requested_{std::move(requested)} {}

  void start() {
    timer_.expires_after(exchange_timeout);
    timer_.async_wait([self = shared_from_this()](ErrorCode error) { std::ignore = self->socket_.close(error); });
    http::async_read(socket_, buffer_, request_, [self = shared_from_this()](ErrorCode error, std::size_t) {
      if (error) return self->send({.status = 400, .body = "The request is not HTTP, is too long, or has a body.\n"});
      self->ask_task();
    });
  }

private:
  void ask_task() {
    const auto respond = [weak = weak_from_this(), executor = socket_.get_executor()](HttpResponse response) {
      asio::post(executor, [weak, response = std::move(response)]() mutable {
        if (const auto self = weak.lock()) self->send(std::move(response));
      });
    };
    if (!requested_->offer({std::string{request_.method_string()}, std::string{request_.target()}, respond})) {
      send({.status = 503, .body = "Busy.\n"});
    }
  }

  void send(HttpResponse response) {
    response_.result(static_cast<unsigned>(response.status));
    response_.keep_alive(false);
    response_.set(http::field::content_type, response.content_type);
    response_.set(http::field::cache_control, "no-store");
    response_.set("X-Content-Type-Options", "nosniff");
    response_.content_length(response.body.size());
    if (request_.method() != http::verb::head) response_.body() = std::move(response.body);
    http::async_write(socket_, response_,
                      [self = shared_from_this()](ErrorCode, std::size_t) { self->timer_.cancel(); });
  }

  asio::ip::tcp::socket socket_;
  asio::steady_timer timer_;
  std::shared_ptr<Callback<HttpRequest>> requested_;
  boost::beast::flat_buffer buffer_;
  http::request<http::empty_body> request_;
  http::response<http::string_body> response_;
};

}  // namespace

std::unique_ptr<Listener> LinuxNetwork::serve_http(const Binding& binding, Callback<HttpRequest> requested) {
  auto shared = std::make_shared<Callback<HttpRequest>>(std::move(requested));
  return accept_connections(*io_, binding, [shared = std::move(shared)](asio::ip::tcp::socket socket) {
    // Each open exchange holds a share of the callback.
    if (shared.use_count() <= max_exchanges) std::make_shared<Exchange>(std::move(socket), shared)->start();
  });
}

}  // namespace lutra::platform
