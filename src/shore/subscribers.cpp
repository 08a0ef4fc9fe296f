#include "shore/subscribers.hpp"

#include <algorithm>
#include <utility>

namespace lutra::shore {

std::optional<ViewerId> Subscribers::join(const Caller& caller) {
  if (viewers_.size() >= (caller.role == UserRole::operator_ ? max_with_operators : max_viewers)) return std::nullopt;
  viewers_[++last_id_] = {caller};
  return last_id_;
}

void Subscribers::leave(ViewerId id) {
  command_.let_go(id);
  if (viewers_.erase(id) > 0) hooks_.close(id);
}

void Subscribers::keep_only(const std::function<bool(const Caller&)>& is_in) {
  for (auto each = viewers_.begin(); each != viewers_.end();) {
    const auto& [id, viewer] = *each++;
    if (!is_in(viewer.caller)) leave(id);
  }
}

bool Subscribers::has_operator() const {
  return std::ranges::any_of(viewers_,
                             [](const auto& entry) { return entry.second.caller.role == UserRole::operator_; });
}

void Subscribers::hear(ViewerId id, std::string_view text, double time_s) {
  const auto viewer = viewers_.find(id);
  if (viewer == viewers_.end()) return;
  if (!messages_.allows(id, now_)) return leave(id);
  try {
    obey(id, viewer->second, Form{text}, time_s);
  } catch (const InputError& error) {
    viewer->second.notice = error.what();
  }
}

void Subscribers::obey(ViewerId id, Viewer& viewer, const Form& form, double time_s) {
  constexpr std::size_t most_topics = 8;
  const std::string wish = form.text("do");
  if (wish == "watch") {
    const Names topics = form.texts("topics");
    if (topics.size() > most_topics) throw InputError{"a page watches at most {} topics", most_topics};
    std::erase_if(viewer.seen,
                  [&](const auto& entry) { return entry.first != "fleet" && !contains(topics, entry.first); });
    for (const std::string& topic : topics) viewer.seen.try_emplace(topic.substr(0, 32));
    return;
  }
  if (viewer.caller.role != UserRole::operator_) throw InputError{"a viewer may only look"};
  if (wish == "abort") {
    command_.give(Form{fmt::format(R"({{"order":"abort","to":{}}})", json_string(form.text("to")))},
                  viewer.caller.name);
  } else if (wish == "take-helm") {
    System* boat = fleet_.find(form.text("boat"));
    if (boat == nullptr) throw InputError{"no boat is called '{}'", form.text("boat")};
    command_.take_helm(id, viewer.caller.name, *boat);
  } else if (wish == "steer") {
    const OrderDispatcher::Input input{form.number("throttle", -1, 1), form.number("turn", -1, 1),
                                       form.flag("override_guards")};
    const bool is_fresh = std::abs(time_s - form.number("time", 0, 1e11)) <= oldest_input_s;
    command_.steer(id, is_fresh ? input : OrderDispatcher::Input{});
  } else if (wish == "let-go") {
    command_.let_go(id);
  } else {
    throw InputError{"'do' is none of watch, abort, take-helm, steer, let-go"};
  }
}

void Subscribers::has_written(ViewerId id) {
  if (viewers_.contains(id)) viewers_.at(id).is_writing = false;
}

void Subscribers::update(double time_s, bool even_if_nothing) {
  for (auto& [id, viewer] : viewers_) {
    if (viewer.is_writing) continue;
    const auto helm = command_.helm_of(id);
    std::string json = fmt::format(R"({{"time":{:.3f},"helm":{},"notice":{},"topics":{{)", time_s,
                                   helm ? std::to_string(*helm) : "null", json_string(viewer.notice));
    for (auto& [topic, seen] : viewer.seen) {
      const LatestValues* board = fleet_.board(topic);
      if (board == nullptr || board->revision() == seen) continue;
      json += fmt::format("{}{}:{{", json.ends_with('{') ? "" : ",", json_string(topic));
      board->append_since(std::exchange(seen, board->revision()), json);
      json += '}';
    }
    if (json.ends_with('{') && viewer.notice.empty() && !even_if_nothing) continue;
    viewer.notice.clear();
    viewer.is_writing = true;
    hooks_.write(id, std::move(json += "}}"));
  }
}

}  // namespace lutra::shore
