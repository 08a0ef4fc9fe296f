#pragma once

// Only for this folder's sources: Asio is slow to compile.

#include "base/url.hpp"
#include "platform/dial.hpp"
#include "platform/linux_web.hpp"

// These come second, because Boost 1.81 uses std::exchange without including <utility>.
#include <boost/asio/buffer.hpp>
#include <boost/beast/core/role.hpp>

namespace boost::asio::ssl {
class context;
}

namespace lutra::platform {

using TlsContext = std::shared_ptr<asio::ssl::context>;

/// @param identity as for Web::serve(). @throws Error
TlsContext server_context(const std::string& identity);

/// A TCP connection with or without TLS. It is one type, so that Beast's templates are compiled once and not twice.
class WebStream {
public:
  using executor_type = asio::any_io_executor;
  using Done = std::function<void(ErrorCode, std::size_t)>;

  explicit WebStream(asio::ip::tcp::socket socket);

  /// Starts TLS if the client's first byte asks for it.
  void accept(const TlsContext& context, const std::function<void(ErrorCode)>& done) const;

  /// Connects, with TLS if the scheme says so. `done` gets the stream, or else the reason.
  static void connect(LinuxWeb& web, const Url& url,
                      const std::function<void(std::optional<WebStream>, const std::string&)>& done);

  asio::ip::tcp::socket& socket() const;
  bool is_encrypted() const;
  void close() const;

  /// Holds `ticket` until the connection closes. The server counts its connections by these.
  void hold(std::shared_ptr<void> ticket) const;

  executor_type get_executor() const { return socket().get_executor(); }

  template <class Buffers, class Handler>
  void async_read_some(const Buffers& buffers, Handler&& handler) {
    asio::mutable_buffer first;
    for (auto each = asio::buffer_sequence_begin(buffers);
         each != asio::buffer_sequence_end(buffers) && first.size() == 0; ++each)
      first = *each;
    read(first, erased(std::forward<Handler>(handler)));
  }

  // One piece makes one TLS record and one system call.
  template <class Buffers, class Handler>
  void async_write_some(const Buffers& buffers, Handler&& handler) {
    constexpr std::size_t largest_piece = 16384;
    std::string piece(std::min(asio::buffer_size(buffers), largest_piece), '\0');
    asio::buffer_copy(asio::buffer(piece), buffers);
    write(std::move(piece), erased(std::forward<Handler>(handler)));
  }

  friend void beast_close_socket(WebStream& stream) { stream.close(); }

  template <class Handler>
  friend void async_teardown(boost::beast::role_type /*role*/, WebStream& stream, Handler&& handler) {
    stream.close();
    asio::post(stream.get_executor(), [handler = std::forward<Handler>(handler)]() mutable { handler(ErrorCode{}); });
  }

private:
  struct State;

  template <class Handler>
  static Done erased(Handler&& handler) {
    return [shared = std::make_shared<std::decay_t<Handler>>(std::forward<Handler>(handler))](
               ErrorCode error, std::size_t count) { (*shared)(error, count); };
  }
  void read(asio::mutable_buffer buffer, Done done) const;
  void write(std::string piece, Done done) const;

  std::shared_ptr<State> state_;
};

/// Answers an upgrade, of which `request` is the whole head. From any thread.
WebSocketPointer accept_socket(LinuxWeb& web, const WebStream& stream, std::string request);

}  // namespace lutra::platform
