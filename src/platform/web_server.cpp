#include <fmt/format.h>

#include "base/time.hpp"
#include "platform/socket_set.hpp"
#include "platform/web_stream.hpp"

// Beast comes second, because Boost 1.81 uses std::exchange without including <utility>.
#include <boost/asio/write.hpp>
#include <boost/beast/core/file.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/read.hpp>
#include <boost/beast/http/string_body.hpp>

namespace lutra::platform {
namespace {

namespace http = boost::beast::http;

constexpr auto piece_timeout = 30s;
constexpr long max_connections_per_address = 48;

class ServerConnection;

// What the connections of one listening port share.
struct Server {
  LinuxWeb& web;
  TlsContext tls;
  Callback<WebRequest> requested;
  ServerLimits limits;
  std::map<Address, std::weak_ptr<void>> tickets;  // Each connection holds a copy, so use_count() counts them.
  std::vector<std::weak_ptr<ServerConnection>> connections;

  // Null if there is no room.
  std::shared_ptr<void> ticket_for(Address peer) {
    std::erase_if(tickets, [](const auto& entry) { return entry.second.expired(); });
    long all = 0;
    for (const auto& [address, ticket] : tickets) all += ticket.use_count();
    // The computer's own user is never crowded out by the network.
    const bool is_full = peer.is_loopback()
                             ? all >= limits.connections + limits.spare_connections
                             : all >= limits.connections || tickets[peer].use_count() >= max_connections_per_address;
    if (is_full) return nullptr;
    std::shared_ptr<void> ticket = tickets[peer].lock();
    if (!ticket) tickets[peer] = ticket = std::make_shared<int>();
    return ticket;
  }
};

// A client's connection, which carries one request and its response at a time.
class ServerConnection : public std::enable_shared_from_this<ServerConnection> {
public:
  ServerConnection(std::shared_ptr<Server> server, WebStream stream, Address peer, Address local)
      : server_{std::move(server)},
        stream_{std::move(stream)},
        timer_{stream_.get_executor()},
        peer_{peer},
        local_{local} {}

  void start() {
    close_after(server_->limits.request_time);
    stream_.accept(server_->tls,
                   [self = shared_from_this()](ErrorCode error) { error ? self->close() : self->read(); });
  }

  // Ends the connection when the server closes, so that the client connects anew to the next server on this port.
  void shut_down() {
    keeps_alive_ = false;
    if (stage_ == Stage::reading) close();
    if (stage_ == Stage::with_task) send({.status = 503, .body = "The server is restarting.\n"});
  }

private:
  enum class Stage { reading, with_task, answered };

  // The timer's handler also keeps this object alive while the task has the request.
  void close_after(Duration time) {
    timer_.expires_after(time);
    timer_.async_wait([self = shared_from_this()](ErrorCode cancelled) {
      if (!cancelled) self->close();
    });
  }

  void close() {
    stream_.close();
    timer_.cancel();
  }

  void read() {
    stage_ = Stage::reading;
    close_after(server_->limits.request_time);
    parser_.emplace().body_limit(server_->limits.body_bytes);
    http::async_read(stream_, buffer_, *parser_, [self = shared_from_this()](ErrorCode error, std::size_t) {
      self->keeps_alive_ = !error && self->server_->limits.keeps_alive && self->parser_->keep_alive();
      if (!error) return self->ask_task();
      if (!self->parser_->got_some()) return self->close();
      self->send({.status = error == http::error::body_limit ? 413 : 400,
                  .body = "The request is not HTTP, or is too long.\n"});
    });
  }

  void ask_task() {
    stage_ = Stage::with_task;
    close_after(server_->limits.answer_time);
    auto& message = parser_->get();
    WebRequest request{std::string{message.method_string()},
                       std::string{message.target()},
                       {},
                       std::move(message.body()),
                       peer_,
                       local_,
                       stream_.is_encrypted()};
    std::string head = fmt::format("{} {} HTTP/1.1\r\n", request.method, request.target);
    for (const auto& field : message) {
      const std::string name = to_lower(std::string{field.name_string()});
      std::string& value = request.headers[name];
      value += (value.empty() ? "" : name == "cookie" ? "; " : ", ") + std::string{field.value()};
      head += fmt::format("{}: {}\r\n", name, std::string{field.value()});
    }
    const auto later = [weak = weak_from_this(),
                        executor = stream_.get_executor()](std::function<void(ServerConnection&)> action) {
      asio::post(executor, [weak, action = std::move(action)] {
        if (const auto self = weak.lock(); self && self->stage_ == Stage::with_task) action(*self);
      });
    };
    request.respond = [later](WebResponse response) {
      later([response = std::move(response)](ServerConnection& self) { self.send(response); });
    };
    if (request.method == "GET" && to_lower(request.header("upgrade")) == "websocket") {
      request.accept = [later, &web = server_->web, stream = stream_, head = head + "\r\n"] {
        later([](ServerConnection& self) {
          self.stage_ = Stage::answered;
          self.timer_.cancel();
        });
        return accept_socket(web, stream, head);
      };
    }
    server_->web.deliver([requested = server_->requested, request = std::move(request)] {
      if (!requested.offer(request)) request.respond({.status = 503, .body = "Busy.\n"});
    });
  }

  void send(WebResponse response) {
    stage_ = Stage::answered;
    ErrorCode error;
    file_left_ = 0;
    if (!response.file.empty()) {
      file_.open(response.file.c_str(), boost::beast::file_mode::scan, error);
      if (!error) file_left_ = file_.size(error);
      if (error) response = {.status = 404, .body = "The file cannot be read.\n"};
    }
    response.headers.insert({{"content-type", "text/plain; charset=utf-8"},
                             {"cache-control", "no-store"},
                             {"x-content-type-options", "nosniff"}});
    const auto status = static_cast<unsigned>(response.status);
    out_ = fmt::format("HTTP/1.1 {} {}\r\ncontent-length: {}\r\nconnection: {}\r\n", status,
                       std::string{http::obsolete_reason(http::int_to_status(status))},
                       file_left_ + response.body.size(), keeps_alive_ ? "keep-alive" : "close");
    for (const auto& [name, value] : response.headers) out_ += fmt::format("{}: {}\r\n", name, one_line(value));
    const bool is_head = parser_->get().method() == http::verb::head;
    out_ += is_head ? "\r\n" : "\r\n" + response.body;
    if (is_head) file_left_ = 0;
    write(0);
  }

  void write(std::size_t from) {
    close_after(piece_timeout);
    stream_.async_write_some(asio::buffer(out_) + from,
                             [self = shared_from_this(), from](ErrorCode error, std::size_t count) {
                               if (error) return self->close();
                               from + count < self->out_.size() ? self->write(from + count) : self->write_next_piece();
                             });
  }

  void write_next_piece() {
    constexpr std::uint64_t piece_bytes = 65536;
    ErrorCode error;
    std::string(std::min(file_left_, piece_bytes), '\0').swap(out_);
    if (out_.empty()) {
      file_.close(error);
      return keeps_alive_ ? read() : close();
    }
    if (file_.read(out_.data(), out_.size(), error) != out_.size()) return close();
    file_left_ -= out_.size();
    write(0);
  }

  std::shared_ptr<Server> server_;
  WebStream stream_;
  asio::steady_timer timer_;
  Address peer_;
  Address local_;
  boost::beast::flat_buffer buffer_{65536};
  std::optional<http::request_parser<http::string_body>> parser_;
  Stage stage_ = Stage::reading;
  bool keeps_alive_ = false;
  std::string out_;
  boost::beast::file file_;
  std::uint64_t file_left_ = 0;
};

// Holds the port. Destroying it also ends the connections that it has accepted.
class ServerListener final : public Listener {
public:
  ServerListener(IoThread& io, std::shared_ptr<Server> server, std::unique_ptr<Listener> sockets)
      : io_{io}, server_{std::move(server)}, sockets_{std::move(sockets)} {}
  ServerListener(const ServerListener&) = delete;
  ServerListener& operator=(const ServerListener&) = delete;

  ~ServerListener() override {
    sockets_.reset();
    io_.call([this] {
      for (const auto& weak : server_->connections) {
        if (const auto connection = weak.lock()) connection->shut_down();
      }
    });
  }

  std::uint16_t port() const override { return sockets_->port(); }

private:
  IoThread& io_;
  std::shared_ptr<Server> server_;
  std::unique_ptr<Listener> sockets_;
};

// One request to another server, on a connection of its own.
struct ClientRequest : std::enable_shared_from_this<ClientRequest> {
  ClientRequest(WebStream connected, std::function<void(WebResponse)> on_done)
      : stream{std::move(connected)}, timer{stream.get_executor(), 30s}, done{std::move(on_done)} {}

  void run(const Url& url, const WebCall& call) {
    out = fmt::format("{} {} HTTP/1.1\r\nhost: {}:{}\r\ncontent-length: {}\r\nconnection: close\r\n", call.method,
                      url.target, url.host, url.port, call.body.size());
    for (const auto& [name, value] : call.headers) out += fmt::format("{}: {}\r\n", name, one_line(value));
    out += "\r\n" + call.body;
    timer.async_wait([self = shared_from_this()](ErrorCode) { self->stream.close(); });
    // A server that refuses may answer before it has read all.
    asio::async_write(stream, asio::buffer(out), [self = shared_from_this()](ErrorCode, std::size_t) { self->read(); });
  }

  void read() {
    http::async_read(stream, buffer, parser, [self = shared_from_this()](ErrorCode error, std::size_t) {
      self->timer.cancel();
      auto& response = self->parser.get();
      if (self->parser.is_header_done())
        return self->done({static_cast<int>(response.result_int()), std::move(response.body())});
      self->done({0, error == asio::error::operation_aborted ? "no answer" : error.message()});
    });
  }

  WebStream stream;
  asio::steady_timer timer;
  std::function<void(WebResponse)> done;
  std::string out;
  boost::beast::flat_buffer buffer{65536};
  http::response_parser<http::string_body> parser;
};

Address address_of(const asio::ip::tcp::endpoint& endpoint) { return {endpoint.address().to_v4().to_uint()}; }

}  // namespace

std::unique_ptr<Listener> LinuxWeb::serve(const Binding& binding, const std::string& identity,
                                          Callback<WebRequest> requested, const ServerLimits& limits) {
  const auto server = std::make_shared<Server>(
      Server{*this, identity.empty() ? nullptr : server_context(identity), std::move(requested), limits});
  Binding allowed = binding;
  if (keeps_to_loopback()) allowed.interfaces = {"lo"};
  auto sockets = accept_connections(io(), allowed, [server](asio::ip::tcp::socket socket) {
    ErrorCode gone;
    ErrorCode unbound;
    const Address peer = address_of(socket.remote_endpoint(gone));
    const Address local = address_of(socket.local_endpoint(unbound));
    std::shared_ptr<void> ticket = gone || unbound ? nullptr : server->ticket_for(peer);
    if (!ticket) return;
    WebStream stream{std::move(socket)};
    stream.hold(std::move(ticket));
    const auto connection = std::make_shared<ServerConnection>(server, std::move(stream), peer, local);
    std::erase_if(server->connections, [](const auto& each) { return each.expired(); });
    server->connections.push_back(connection);
    connection->start();
  });
  return std::make_unique<ServerListener>(io(), server, std::move(sockets));
}

void LinuxWeb::call(WebCall call, Callback<WebResponse> done) {
  const Url url = Url::parse_web(call.url);
  const auto answer = [this, done = std::move(done)](WebResponse response) {
    deliver([done, response = std::move(response)] { done.answer(response); });
  };
  WebStream::connect(
      *this, url, [url, call = std::move(call), answer](std::optional<WebStream> stream, const std::string& why) {
        stream ? std::make_shared<ClientRequest>(*std::move(stream), answer)->run(url, call) : answer({0, why});
      });
}

}  // namespace lutra::platform
