#include "platform/web_stream.hpp"

#include <boost/asio/ssl.hpp>
#include <boost/asio/steady_timer.hpp>

#include "base/error.hpp"
#include "base/time.hpp"
#include "platform/terminal.hpp"

namespace lutra::platform {
namespace {

using asio::ip::tcp;
namespace ssl = asio::ssl;

TlsContext make_context(ssl::context::method method) {
  auto context = std::make_shared<ssl::context>(method);
  SSL_CTX_set_min_proto_version(context->native_handle(), TLS1_2_VERSION);
  return context;
}

}  // namespace

struct WebStream::State {
  tcp::socket socket;
  TlsContext context;
  std::optional<ssl::stream<tcp::socket&>> tls;
  std::string writing;
  std::uint8_t first_byte = 0;
  std::shared_ptr<void> ticket;
};

TlsContext server_context(const std::string& identity) {
  TlsContext context = make_context(ssl::context::tls_server);
  // Without this, OpenSSL would ask for a passphrase on the terminal.
  context->set_password_callback([](std::size_t, ssl::context::password_purpose) { return std::string{}; });
  ErrorCode error;
  std::ignore = context->use_certificate_chain(asio::buffer(identity), error);
  if (!error) std::ignore = context->use_private_key(asio::buffer(identity), ssl::context::pem, error);
  if (error) throw Error{"TLS needs a certificate and its key in PEM, with no passphrase: {}", error.message()};
  if (SSL_CTX_check_private_key(context->native_handle()) != 1) throw Error{"the TLS key is not the certificate's"};
  return context;
}

WebStream::WebStream(tcp::socket socket) : state_{new State{std::move(socket)}} {
  keep_alive(state_->socket);
  // Keeps the kernel's queue short. Updates for a slow reader then wait in the task, where newer ones replace them.
  const int unsent_bytes = 32768;
  setsockopt(state_->socket.native_handle(), IPPROTO_TCP, TCP_NOTSENT_LOWAT, &unsent_bytes, sizeof unsent_bytes);
}

tcp::socket& WebStream::socket() const { return state_->socket; }
bool WebStream::is_encrypted() const { return state_->tls.has_value(); }
void WebStream::hold(std::shared_ptr<void> ticket) const { state_->ticket = std::move(ticket); }

void WebStream::close() const {
  ErrorCode ignored;
  std::ignore = state_->socket.close(ignored);
  state_->ticket.reset();
}

void WebStream::accept(const TlsContext& context, const std::function<void(ErrorCode)>& done) const {
  const auto peeked = [state = state_, context, done](ErrorCode error, std::size_t) {
    constexpr std::uint8_t tls_handshake = 0x16;
    if (error || !context || state->first_byte != tls_handshake) return done(error);
    state->context = context;
    state->tls.emplace(state->socket, *context);
    state->tls->async_handshake(ssl::stream_base::server, [state, done](ErrorCode failure) { done(failure); });
  };
  state_->socket.async_receive(asio::buffer(&state_->first_byte, 1), tcp::socket::message_peek, peeked);
}

void WebStream::connect(LinuxWeb& web, const Url& url,
                        const std::function<void(std::optional<WebStream>, const std::string&)>& done) {
  if (web.keeps_to_loopback() && url.host != "localhost" && !Address::parse(url.host).value_or(Address{}).is_loopback())
    return done({}, "a simulation calls only this computer");
  dial(web.io(), url.host, url.port, [url, done](tcp::socket socket, const std::string& problem) {
    if (!problem.empty()) return done({}, problem);
    const WebStream stream{std::move(socket)};
    if (!url.is_encrypted()) return done(stream, "");
    static const TlsContext context = [] {
      TlsContext made = make_context(ssl::context::tls_client);
      SSL_CTX_set_default_verify_paths(made->native_handle());
      made->set_verify_mode(ssl::verify_peer);
      return made;
    }();
    auto& tls = stream.state_->tls.emplace(stream.socket(), *context);
    tls.set_verify_callback(ssl::host_name_verification{url.host});
    SSL_set_tlsext_host_name(tls.native_handle(), url.host.c_str());
    const auto timer = std::make_shared<asio::steady_timer>(stream.get_executor(), 10s);
    timer->async_wait([stream](ErrorCode cancelled) {
      if (!cancelled) stream.close();
    });
    tls.async_handshake(ssl::stream_base::client, [stream, done, timer](ErrorCode error) {
      timer->cancel();
      error ? done({}, "TLS: " + error.message()) : done(stream, "");
    });
  });
}

void WebStream::read(asio::mutable_buffer buffer, Done done) const {
  Done holding_state = [state = state_, done = std::move(done)](ErrorCode error, std::size_t count) {
    done(error, count);
  };
  state_->tls ? state_->tls->async_read_some(buffer, std::move(holding_state))
              : state_->socket.async_read_some(buffer, std::move(holding_state));
}

void WebStream::write(std::string piece, Done done) const {
  state_->writing = std::move(piece);
  const asio::const_buffer buffer = asio::buffer(state_->writing);
  Done holding_state = [state = state_, done = std::move(done)](ErrorCode error, std::size_t count) {
    done(error, count);
  };
  state_->tls ? state_->tls->async_write_some(buffer, std::move(holding_state))
              : state_->socket.async_write_some(buffer, std::move(holding_state));
}

LinuxWeb::LinuxWeb(Owner owner) : owner_{owner} {}

// The thread is stopped first, so that it adds no events while they are destroyed.
LinuxWeb::~LinuxWeb() {
  if (io_) io_->stop();
  waiting_.clear();
}

IoThread& LinuxWeb::io() {
  std::call_once(started_, [this] { io_ = std::make_unique<IoThread>("Web"); });
  return *io_;
}

void LinuxWeb::tell_owner(const std::string& line) { print_without_waiting(line); }

void LinuxWeb::deliver(std::function<void()> event) {
  if (owner_ == Owner::vessel) return event();
  const std::scoped_lock lock{mutex_};
  waiting_.push_back(std::move(event));
}

void LinuxWeb::deliver_waiting() {
  std::unique_lock lock{mutex_};
  const auto events = std::exchange(waiting_, {});
  lock.unlock();
  for (const auto& event : events) event();
}

}  // namespace lutra::platform
