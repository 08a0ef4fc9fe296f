#include "base/url.hpp"
#include "health/metrics.hpp"
#include "imc/msg/announce_service.hpp"
#include "kit/general_keys.hpp"
#include "runtime/claim.hpp"
#include "shore/responses.hpp"
#include "shore/status_page.hpp"

namespace lutra {
namespace {

class Http final : public Task {
public:
  explicit Http(Context& context) : Task{context} {
    claim(*this, resource::tcp_port(port_, interfaces_.names(), resource::IfTaken::tries_the_next), port_);
    ignore_keys("Threads", "one thread serves all requests");
    ignore_keys("Loopback Internal Messages", "a task always hears its own messages");
    auto types = message_ids(types_);
    for (const std::uint16_t type : shore::StatusPage::types()) types.push_back(type);
    std::erase(types, imc::LogBookEntry::message_id);
    const auto hear = [this](const imc::Message& message) { page_.hear(message); };
    subscribe_batched(types, hear, {.from = From::own, .keep = Keep::latest, .capacity = 2048});
    subscribe_batched({imc::LogBookEntry::message_id}, hear, {.capacity = 1024});
    subscribe_batched(health::Metrics::types(),
                      [this](const imc::Message& message) { metrics_.hear(message.body, now()); },
                      {.from = From::own, .keep = Keep::queue, .capacity = 4096});
  }

  void on_start() override {
    constexpr int ports_to_try = 10;
    server_ = port<Network>().serve_http(interfaces_.binding(port_, ports_to_try),
                                         callback<WebRequest>([this](const WebRequest& request) {
                                           request.respond(shore::or_refusal([&] { return respond(request); }));
                                         }));
    log_info("the status page is on port {}", server_->port());
    publish(imc::AnnounceService{fmt::format("http://0.0.0.0:{}/dune", server_->port())});
  }

private:
  WebResponse respond(const WebRequest& request) const {
    if (request.method != "GET" && request.method != "HEAD") return {405, "This page only reads.\n"};
    const std::string path = join(Target::parse(request.target).path, "/");
    const auto typed = [](std::string_view type, std::string body) {
      return WebResponse{200, std::move(body), {{"content-type", std::string{type}}}};
    };
    if (path.empty() || path == "dune") return typed("text/html; charset=utf-8", page_.html(wall_time_s()));
    if (path == "status.json") return typed("application/json", page_.json(wall_time_s()));
    if (path == "metrics") return typed(health::Metrics::content_type, metrics_.text(now()));
    return {404, "There are /, /status.json and /metrics.\n"};
  }

  Parameter<int> port_{
      this,
      "Port",
      {.initial = 8080, .about = "The first of ten to try", .min = 0, .max = 65535, .change = Change::restart}};
  Parameter<Names> types_{this,
                          "Transports",
                          {.about = "Further message types whose latest the JSON holds",
                           .change = Change::restart,
                           .holds = Holds::message_names}};
  Parameter<int> lines_{this,
                        "Number Lines From LogBook to send",
                        {.initial = 100,
                         .about = "How much of the log book is shown",
                         .min = 0,
                         .max = 10000,
                         .change = Change::restart}};
  kit::InterfacesKey interfaces_{this};
  shore::StatusPage page_{vessel().name, entities(), static_cast<std::size_t>(*lines_)};
  health::Metrics metrics_;
  std::unique_ptr<Listener> server_;
};
LUTRA_TASK(Http, "Transports.HTTP", "Serves a read-only status page at /, its JSON at /status.json, and /metrics.");

}  // namespace
}  // namespace lutra
