#include <atomic>
#include <deque>

#include "base/time.hpp"
#include "platform/web_stream.hpp"

// Beast comes second, because Boost 1.81 uses std::exchange without including <utility>.
#include <boost/beast/core/buffers_to_string.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/websocket/stream.hpp>

namespace lutra::platform {
namespace {

namespace websocket = boost::beast::websocket;

// The I/O thread's side of a WebSocket, which lives on until its operations have ended.
class SocketConnection : public std::enable_shared_from_this<SocketConnection> {
public:
  struct Outgoing {
    std::string message;
    bool is_binary = false;
    Callback<> on_sent;
  };

  SocketConnection(LinuxWeb& web, WebStream stream) : web_{web}, socket_{std::move(stream)} {}

  std::atomic<std::size_t> queued_bytes = 0;

  void accept(std::string request) {
    configure();
    request_ = std::move(request);
    socket_.async_accept(asio::buffer(request_), [self = shared_from_this()](ErrorCode error) { self->open(error); });
  }

  void handshake(const Url& url, std::function<void(ErrorCode)> done) {
    configure();
    socket_.async_handshake(url.host + ':' + std::to_string(url.port), url.target,
                            [self = shared_from_this(), done = std::move(done)](ErrorCode error) {
                              self->open(error);
                              done(error);
                            });
  }

  void read(const Callback<std::optional<std::string>>& done) {
    if (!is_open_) {
      first_read_ = done;
      return;
    }
    socket_.async_read(buffer_, [self = shared_from_this(), done](ErrorCode error, std::size_t) {
      std::optional<std::string> message;
      if (!error) message = boost::beast::buffers_to_string(self->buffer_.data());
      self->buffer_.clear();
      self->web_.deliver([done, message = std::move(message)] { done.answer(message); });
    });
  }

  void write(Outgoing outgoing) {
    writes_.push_back(std::move(outgoing));
    if (writes_.size() == 1 && is_open_) write_first();
  }

  void close() { socket_.next_layer().close(); }

private:
  void configure() {
    socket_.set_option(websocket::stream_base::timeout{10s, 30s, true});
    socket_.read_message_max(WebSocket::max_message_bytes);
    socket_.auto_fragment(false);
  }

  // After a failed handshake, what waits is still started, and ends with an error.
  void open(ErrorCode error) {
    is_open_ = true;
    if (error) close();
    if (first_read_) read(*first_read_);
    if (!writes_.empty()) write_first();
  }

  void write_first() {
    socket_.binary(writes_.front().is_binary);
    socket_.async_write(
        asio::buffer(writes_.front().message), [self = shared_from_this()](ErrorCode error, std::size_t) {
          if (error) return self->close();
          self->queued_bytes -= self->writes_.front().message.size();
          self->web_.deliver([on_sent = std::move(self->writes_.front().on_sent)] { on_sent.answer(); });
          self->writes_.pop_front();
          if (!self->writes_.empty()) self->write_first();
        });
  }

  LinuxWeb& web_;
  websocket::stream<WebStream, false> socket_;
  std::string request_;
  bool is_open_ = false;
  std::optional<Callback<std::optional<std::string>>> first_read_;
  boost::beast::flat_buffer buffer_;
  std::deque<Outgoing> writes_;
};

class LinuxWebSocket final : public WebSocket {
public:
  LinuxWebSocket(IoThread& io, std::shared_ptr<SocketConnection> connection)
      : io_{io}, connection_{std::move(connection)} {}

  ~LinuxWebSocket() override {
    asio::post(io_.context(), [connection = std::move(connection_)] { connection->close(); });
  }

  void read(Callback<std::optional<std::string>> done) override {
    asio::post(io_.context(), [connection = connection_, done = std::move(done)] { connection->read(done); });
  }

  bool write(std::string message, bool is_binary, Callback<> on_sent) override {
    if (connection_->queued_bytes > max_queued_bytes) return false;
    connection_->queued_bytes += message.size();
    SocketConnection::Outgoing outgoing{std::move(message), is_binary, std::move(on_sent)};
    asio::post(io_.context(), [connection = connection_, outgoing = std::move(outgoing)]() mutable {
      connection->write(std::move(outgoing));
    });
    return true;
  }

private:
  IoThread& io_;
  std::shared_ptr<SocketConnection> connection_;
};

}  // namespace

WebSocketPointer accept_socket(LinuxWeb& web, const WebStream& stream, std::string request) {
  const auto connection = std::make_shared<SocketConnection>(web, stream);
  asio::post(web.io().context(), [connection, request = std::move(request)] { connection->accept(request); });
  return std::make_shared<LinuxWebSocket>(web.io(), connection);
}

void LinuxWeb::open_socket(const std::string& url, Callback<WebSocketPointer, std::string> done) {
  const Url parsed = Url::parse_web(url);
  const auto answer = [this, done = std::move(done)](const WebSocketPointer& socket, const std::string& problem) {
    deliver([done, socket, problem] { done.answer(socket, problem); });
  };
  WebStream::connect(*this, parsed, [this, parsed, answer](std::optional<WebStream> stream, const std::string& why) {
    if (!stream) return answer(nullptr, why);
    const auto connection = std::make_shared<SocketConnection>(*this, *std::move(stream));
    connection->handshake(parsed, [this, connection, answer](ErrorCode error) {
      error ? answer(nullptr, error.message()) : answer(std::make_shared<LinuxWebSocket>(io(), connection), "");
    });
  });
}

}  // namespace lutra::platform
