#pragma once

#include <map>
#include <optional>
#include <string>

#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "runtime/web_port.hpp"

namespace lutra::test {

/// Hands requests to the simulated vessels' servers, with no socket, so that they are answered in virtual time.
class VirtualWeb final : public Web {
public:
  using Answer = std::shared_ptr<std::optional<WebResponse>>;

  /// Uses the link that the server on that port has shown its owner. Later requests carry the session.
  void log_in(std::uint16_t port) {
    port_ = port;
    const std::size_t start = told_.find("/?token=", told_.find(fmt::format(":{}/", port)));
    login_ = ask(told_.substr(start, told_.find('\n', start) - start));
  }

  /// With a body it is a POST. The answer is there once the simulation has run on.
  Answer ask(const std::string& target, const nlohmann::json& body = {}) {
    auto answer = std::make_shared<std::optional<WebResponse>>();
    const std::string host = fmt::format("localhost:{}", port_);
    const std::string cookie = login_ && *login_ ? (*login_)->headers.at("set-cookie") : "";
    servers_.at(port_).offer(
        {.method = body.is_null() ? "GET" : "POST",
         .target = target,
         .headers = {{"host", host}, {"origin", "http://" + host}, {"cookie", cookie.substr(0, cookie.find(';'))}},
         .body = body.is_null() ? "" : body.dump(),
         .peer = Address::loopback(),
         .respond = [answer](WebResponse response) { *answer = std::move(response); }});
    return answer;
  }

private:
  struct Server final : Listener {
    explicit Server(std::uint16_t port) : number{port} {}
    std::uint16_t port() const override { return number; }
    std::uint16_t number;
  };

  std::unique_ptr<Listener> serve(const Binding& binding, const std::string& /*identity*/,
                                  Callback<WebRequest> requested) override {
    const auto port = static_cast<std::uint16_t>(binding.port);
    servers_[port] = std::move(requested);
    return std::make_unique<Server>(port);
  }
  void call(WebCall /*call*/, Callback<WebResponse> /*done*/) override { throw Error{"there is no other server"}; }
  void open_socket(const std::string& /*url*/, Callback<WebSocketPointer, std::string> /*done*/) override {
    throw Error{"there is no other server"};
  }
  void tell_owner(const std::string& line) override { told_ += line; }

  std::map<std::uint16_t, Callback<WebRequest>> servers_;
  std::string told_;
  std::uint16_t port_ = 0;
  Answer login_;
};

}  // namespace lutra::test
