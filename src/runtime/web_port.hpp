#pragma once

#include <filesystem>
#include <functional>

#include "runtime/network_port.hpp"

namespace lutra {

/// Header values, by their names in lower case.
using WebHeaders = std::map<std::string, std::string>;

/// One end of a WebSocket. Destroying it closes it.
class WebSocket {
public:
  static constexpr std::size_t max_message_bytes = 65536;  ///< Of those that come in.
  static constexpr std::size_t max_queued_bytes = std::size_t{1} << 20;

  virtual ~WebSocket() = default;

  /// Asks for the next message; none means that the connection has ended. One read at a time.
  virtual void read(Callback<std::optional<std::string>> done) = 0;

  /// Queues a message, or returns false if too much waits. `on_sent` is called when the kernel has taken it.
  virtual bool write(std::string message, bool is_binary, Callback<> on_sent = {}) = 0;
};
using WebSocketPointer = std::shared_ptr<WebSocket>;

/// An HTTP response.
struct WebResponse {
  int status = 200;  ///< 0 where a call got no answer; the body then says why.
  std::string body;
  WebHeaders headers;          ///< Unless they say otherwise, the body is plain text and may not be cached.
  std::filesystem::path file;  ///< If given, it is streamed in place of the body.
};

/// An HTTP request that a server has received.
struct WebRequest {
  static constexpr std::size_t max_body_bytes = std::size_t{1} << 19;

  std::string method;
  std::string target;
  WebHeaders headers;
  std::string body;
  Address peer;
  Address local;
  bool is_encrypted = false;
  std::function<void(WebResponse)> respond;  ///< Call it once, within two minutes.
  std::function<WebSocketPointer()> accept;  ///< Call it instead of `respond`. Empty unless it asks for a WebSocket.

  std::string header(const std::string& name) const { return headers.contains(name) ? headers.at(name) : ""; }
};

/// A request to another server.
struct WebCall {
  std::string method;
  std::string url;  ///< http, https, ws or wss.
  WebHeaders headers;
  std::string body;
};

/// HTTP with bodies, TLS and WebSockets, as server and client. A simulated vessel has this port only under
/// `lutra sim --serve`, so a task should look for it with Ports::find().
class Web {
public:
  static constexpr std::string_view port_name = "web";
  virtual ~Web() = default;

  /// @param identity a private key and its certificates in PEM. With one, the port takes TLS as well as plain HTTP.
  /// @throws Error if the port is taken or the identity is bad.
  virtual std::unique_ptr<Listener> serve(const Binding& binding, const std::string& identity,
                                          Callback<WebRequest> requested) = 0;

  /// Ends within a minute. A server's certificate must be one that the system trusts.
  virtual void call(WebCall call, Callback<WebResponse> done) = 0;

  /// `done` gets the socket, or null and the reason.
  virtual void open_socket(const std::string& url, Callback<WebSocketPointer, std::string> done) = 0;

  /// Shows a line to whoever started the program, and to no log: for secrets.
  virtual void tell_owner(const std::string& line) = 0;
};

}  // namespace lutra
