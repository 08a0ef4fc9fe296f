#include "imc/msg/announce_service.hpp"
#include "kit/general_keys.hpp"
#include "metrics_page.hpp"
#include "shore/status_page.hpp"

namespace lutra {
namespace {

class Http final : public Task {
public:
  explicit Http(Context& context) : Task{context} {
    ignore_keys("Threads", "one thread serves all requests");
    ignore_keys("Loopback Internal Messages", "a task always hears its own messages");
    auto types = message_ids(types_);
    for (const std::uint16_t type : shore::StatusPage::types()) types.push_back(type);
    std::erase(types, imc::LogBookEntry::message_id);
    const auto hear = [this](const imc::Message& message) { page_.hear(message); };
    subscribe(types, hear, {.from = From::own, .keep = Keep::latest, .capacity = 2048, .unhurried = true});
    subscribe({imc::LogBookEntry::message_id}, hear, {.capacity = 1024, .unhurried = true});
  }

  void on_start() override {
    constexpr int ports_to_try = 10;
    server_ = port<Network>().serve_http(interfaces_.binding(port_, ports_to_try),
                                         callback<HttpRequest>([this](const HttpRequest& request) {
                                           if (!metrics_.answer(request))
                                             request.respond(page_.respond(request, wall_time_s()));
                                         }));
    log_info("the status page is on port {}", server_->port());
    publish(imc::AnnounceService{fmt::format("http://0.0.0.0:{}/dune", server_->port())});
  }

private:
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
  MetricsPage metrics_{this};
  shore::StatusPage page_{vessel().name, entities(), static_cast<std::size_t>(*lines_)};
  std::unique_ptr<Listener> server_;
};
LUTRA_TASK(Http, "Transports.HTTP", "Serves a read-only status page at /, its JSON at /status.json, and /metrics.");

}  // namespace
}  // namespace lutra
