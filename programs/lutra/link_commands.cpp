#include <nlohmann/json.hpp>

#include "imc/codec.hpp"
#include "imc/json.hpp"
#include "imc/msg/delivery_failure.hpp"
#include "imc/msg/link_queue.hpp"
#include "imc/msg/link_rule.hpp"
#include "imc/msg/link_state.hpp"
#include "imc/msg/link_status.hpp"
#include "imc/msg/log_fetch.hpp"
#include "imc/msg/save_link_rule.hpp"
#include "imc_client.hpp"
#include "link/keys.hpp"
#include "link/send_rule.hpp"
#include "platform/linux_host.hpp"

namespace lutra::cli {
namespace {

// Waits for an answer of `answer_type`, by default the question's own. If none comes, it prints so and returns nothing.
imc::Any ask(const RemoteFlags& flags, const imc::Any& question, std::optional<std::uint16_t> answer_type = {}) {
  const std::uint16_t awaited = answer_type.value_or(question.id());
  imc::Any answer;
  std::atomic<bool> is_answered = false;
  // Not a console's id: the lost-link failsafe would take this program for an operator.
  constexpr imc::SystemId first_id = 0x9E00;
  ImcClient client{flags, first_id, [&](const imc::Frame& frame) {
                     if (is_answered || (frame.id != awaited && frame.id != imc::DeliveryFailure::message_id)) return;
                     answer = imc::decode(frame).body;
                     is_answered = true;
                   }};
  if (!client.find_vessel()) return {};
  client.send({.body = question});
  client.wait(flags.to.empty() ? 3s : 35s, [&] { return is_answered.load(); });
  if (is_answered && answer.id() == awaited) return answer;
  const auto* failure = is_answered ? answer.as<imc::DeliveryFailure>() : nullptr;
  fmt::print(stderr, "No answer: {}.\n", failure != nullptr ? one_line(failure->reason) : "is its task enabled there?");
  return {};
}

std::string in_bits(double rate_bps) {
  return rate_bps >= 1e6 ? fmt::format("{:.1f} Mbit/s", rate_bps / 1e6) : fmt::format("{:.1f} kbit/s", rate_bps / 1e3);
}

void print_peer(const imc::LinkState& peer, const imc::LinkStatus& status) {
  const std::string path = peer.path.empty()
                               ? "DOWN"
                               : fmt::format("{}; {}, {:.0f} ms there and back, {:.0f} % lost", one_line(peer.path),
                                             in_bits(peer.rate), 1e3 * peer.delay, peer.loss);
  fmt::print("{}: {}; {} waiting, {} spooled\n", one_line(peer.name), path, peer.waiting, peer.spooled);
  constexpr std::string_view row = "  {:<20}{:>8}{:>8}{:>9}{:>9}{:>8}{:>8}{:>7}  {}\n";
  fmt::print(row, "type", "waiting", "sent", "received", "replaced", "dropped", "expired", "failed", "rule");
  for (const imc::Any& item : status.queues) {
    const auto* queue = item.as<imc::LinkQueue>();
    if (queue == nullptr || queue->peer != peer.peer) continue;
    fmt::print(row, one_line(queue->type), queue->waiting, queue->sent, queue->received, queue->replaced,
               queue->dropped, queue->expired, queue->failed, one_line(queue->rule));
  }
}

}  // namespace

int keygen(const std::string& file, bool rotates, bool retires) {
  if (!rotates && !retires && std::filesystem::exists(file))
    throw InputError{Place{file}, "it is there already; --rotate adds a new key to it"};
  link::Keys keys = rotates || retires ? link::read_keys(file) : link::Keys{};
  if (retires) keys.resize(1);
  if (!retires) keys.insert(keys.begin(), link::key_from(platform::LinuxHost{}.secure_random(link::Key{}.size())));
  if (keys.size() > link::max_keys)
    throw InputError{Place{file}, "it holds {} keys; --retire takes the old ones away", link::max_keys};
  link::write_keys(file, keys);
  fmt::print("{} holds the key {}{}. Copy it to both ends of the link.\n", file, link::fingerprint_of(keys.front()),
             keys.size() > 1 ? fmt::format(" and {} older", keys.size() - 1) : "");
  return exit_yes;
}

int link_status(const RemoteFlags& flags, const std::string& peer, bool as_json) {
  const imc::Any answer = ask(flags, imc::LinkStatus{.peer = peer});
  const auto* status = answer.as<imc::LinkStatus>();
  if (status == nullptr) return exit_no;
  if (status->peers.empty()) fmt::print(stderr, "It has no [Link Peer {}].\n", peer.empty() ? "NAME" : peer);
  bool is_any_up = false;
  for (const imc::Any& item : status->peers) {
    const auto* state = item.as<imc::LinkState>();
    if (state != nullptr && !as_json) print_peer(*state, *status);
    is_any_up = is_any_up || (state != nullptr && !state->path.empty());
  }
  Names refused;
  for (const auto& [cause, count] : parse_tuples(status->refused)) {
    if (count != "0") refused.push_back(one_line(fmt::format("{} {}", count, cause)));
  }
  fmt::print("{}\n", as_json ? imc::to_line(imc::to_json({.body = answer}).at("fields"))
                             : "Refused: " + (refused.empty() ? "nothing" : join(refused)));
  return is_any_up ? exit_yes : exit_no;
}

int link_rule(const RemoteFlags& flags, const std::string& peer, bool saves) {
  const std::string words = join(std::span{flags.words}.subspan(1), " ");
  link::SendRules{}.override_with(link::type_id(flags.words.front()), words);
  const imc::LinkRule request{imc::LinkRule::Op::set, peer, flags.words.front(), words};
  const imc::Any answer = ask(flags, saves ? imc::Any{imc::SaveLinkRule{peer, request.type, words}} : imc::Any{request},
                              imc::LinkRule::message_id);
  const auto* rule = answer.as<imc::LinkRule>();
  if (rule != nullptr) fmt::print("{}: {}\n", one_line(rule->type), one_line(rule->rule));
  return rule != nullptr && rule->op == imc::LinkRule::Op::success ? exit_yes : exit_no;
}

int link_fetch(const RemoteFlags& flags, bool stops, bool only_asks) {
  using Op = imc::LogFetch::Op;
  const imc::Any answer = ask(flags, imc::LogFetch{stops       ? Op::stop
                                                   : only_asks ? Op::query
                                                               : Op::start,
                                                   flags.words.front(), flags.words.size() > 1 ? flags.words[1] : ""});
  const auto* fetch = answer.as<imc::LogFetch>();
  if (fetch != nullptr) fmt::print("{}: {}\n", one_line(fetch->system), one_line(fetch->info));
  return fetch != nullptr && fetch->op == Op::report ? exit_yes : exit_no;
}

}  // namespace lutra::cli
