#include "base/time.hpp"
#include "platform/linux_network.hpp"
#include "platform/socket_set.hpp"

// Beast comes second, because Boost 1.81 uses std::exchange without including <utility>.
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/beast/http/write.hpp>

namespace lutra::platform {
namespace {

namespace http = boost::beast::http;

constexpr auto exchange_timeout = 10s;
constexpr auto answer_timeout = 40s;
constexpr std::size_t max_body_bytes = 4096;
constexpr long max_exchanges = 64;

// One request and its response, on a connection that is then closed.
class Exchange : public std::enable_shared_from_this<Exchange> {
public:
  Exchange(asio::ip::tcp::socket socket, std::shared_ptr<Callback<HttpRequest>> requested)
      : socket_{std::move(socket)}, timer_{socket_.get_executor()}, requested_{std::move(requested)} {}

  void start() {
    close_after(exchange_timeout);
    parser_.body_limit(max_body_bytes);
    http::async_read(socket_, buffer_, parser_, [self = shared_from_this()](ErrorCode error, std::size_t) {
      if (error) return self->send({.status = 400, .body = "The request is not HTTP, or is too long.\n"});
      self->ask_task();
    });
  }

private:
  // The waiting timer is what keeps the exchange alive while the task has the request.
  void close_after(Duration time) {
    timer_.expires_after(time);
    timer_.async_wait([self = shared_from_this()](ErrorCode error) {
      if (!error) std::ignore = self->socket_.close(error);
    });
  }

  void ask_task() {
    close_after(answer_timeout);
    const auto respond = [weak = weak_from_this(), executor = socket_.get_executor()](HttpResponse response) {
      asio::post(executor, [weak, response = std::move(response)]() mutable {
        if (const auto self = weak.lock()) self->send(std::move(response));
      });
    };
    HttpRequest request{std::string{parser_.get().method_string()}, std::string{parser_.get().target()}, respond};
    for (const auto& field : parser_.get())
      request.headers[to_lower(std::string{field.name_string()})] = std::string{field.value()};
    if (!requested_->offer(std::move(request))) send({.status = 503, .body = "Busy.\n"});
  }

  void send(HttpResponse response) {
    response_.result(static_cast<unsigned>(response.status));
    response_.keep_alive(false);
    response_.set(http::field::content_type, response.content_type);
    response_.set(http::field::cache_control, "no-store");
    response_.set("X-Content-Type-Options", "nosniff");
    response_.content_length(response.body.size());
    if (parser_.get().method() != http::verb::head) response_.body() = std::move(response.body);
    http::async_write(socket_, response_,
                      [self = shared_from_this()](ErrorCode, std::size_t) { self->timer_.cancel(); });
  }

  asio::ip::tcp::socket socket_;
  asio::steady_timer timer_;
  std::shared_ptr<Callback<HttpRequest>> requested_;
  boost::beast::flat_buffer buffer_;
  http::request_parser<http::string_body> parser_;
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
