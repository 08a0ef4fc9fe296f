#include "shore/subscribers.hpp"

#include <algorithm>
#include <utility>

#include <nlohmann/json.hpp>

namespace lutra::shore {

std::optional<ViewerId> Subscribers::join(const Caller& caller) {
  if (viewers_.size() >= (caller.role == UserRole::operator_ ? max_with_operators : max_viewers)) return std::nullopt;
  viewers_[++last_id_] = {caller};
  return last_id_;
}

void Subscribers::leave(ViewerId id) {
  dispatcher_.let_go(id);
  if (viewers_.erase(id) > 0) hooks_.close(id);
}

void Subscribers::close_unless(const std::function<bool(const Caller&)>& is_valid) {
  for (auto each = viewers_.begin(); each != viewers_.end();) {
    const auto& [id, viewer] = *each++;
    if (!is_valid(viewer.caller)) leave(id);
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
  const std::string action = form.text("do");
  if (action == "watch") {
    const Names topics = form.texts("topics");
    if (topics.size() > most_topics) throw InputError{"a page watches at most {} topics", most_topics};
    std::erase_if(viewer.seen,
                  [&](const auto& entry) { return entry.first != "fleet" && !contains(topics, entry.first); });
    for (const std::string& topic : topics) viewer.seen.try_emplace(topic.substr(0, 32));
    return;
  }
  if (viewer.caller.role != UserRole::operator_) throw InputError{"a viewer may only look"};
  if (action == "abort") {
    dispatcher_.give(Form{to_line({{"order", "abort"}, {"to", form.text("to")}})}, viewer.caller.name);
  } else if (action == "take-helm") {
    System* boat = fleet_.find(form.text("boat"));
    if (boat == nullptr) throw InputError{"no boat is called '{}'", form.text("boat")};
    dispatcher_.take_helm(id, viewer.caller.name, *boat);
  } else if (action == "steer") {
    const OrderDispatcher::Input input{form.number("throttle", -1, 1), form.number("turn", -1, 1),
                                       form.flag("override_guards")};
    const bool is_fresh = std::abs(time_s - form.number("time", 0, 1e11)) <= oldest_input_s;
    dispatcher_.steer(id, is_fresh ? input : OrderDispatcher::Input{});
  } else if (action == "let-go") {
    dispatcher_.let_go(id);
  } else {
    throw InputError{"'do' is none of watch, abort, take-helm, steer, let-go"};
  }
}

void Subscribers::has_written(ViewerId id) {
  if (viewers_.contains(id)) viewers_.at(id).is_writing = false;
}

void Subscribers::update(double time_s, bool even_if_nothing) {
  // Most pages have seen the same revision, and so share one text of the changes.
  std::map<std::pair<const LatestValues*, LatestValues::Revision>, std::string> changes;
  for (auto& [id, viewer] : viewers_) {
    if (viewer.is_writing) continue;
    SerialisedMembers topics;
    for (auto& [topic, seen] : viewer.seen) {
      const LatestValues* values = fleet_.values_of(topic);
      if (values == nullptr || values->revision() == seen) continue;
      std::string& text = changes[{values, seen}];
      if (text.empty()) text = values->changes_since(seen);
      topics.emplace_back(topic, text);
      seen = values->revision();
    }
    if (topics.empty() && viewer.notice.empty() && !even_if_nothing) continue;
    const auto helm = dispatcher_.helm_of(id);
    viewer.is_writing = true;
    hooks_.write(id, splice_object({{"time", to_line(rounded(time_s, 3))},
                                    {"helm", to_line(helm ? Json(*helm) : Json{})},
                                    {"notice", to_line(std::exchange(viewer.notice, {}))},
                                    {"topics", splice_object(topics)}}));
  }
}

}  // namespace lutra::shore
