#include "health/reaction.hpp"

#include <algorithm>
#include <utility>

#include "health/specification.hpp"

namespace lutra::health {
namespace {

using Verb = Reaction::Verb;

std::string take_word(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find_first_of(" \t"));
  text = trim(text.substr(word.size()));
  return std::string{word};
}

void split_setting(Reaction& reaction) {
  const std::string whole = reaction.object;
  const std::size_t colon = whole.find(':');
  const std::size_t equals = whole.find('=', colon);
  if (equals == std::string::npos) throw InputError{"write 'set TASK: KEY = VALUE'"};
  reaction.object = trim(whole.substr(0, colon));
  reaction.key = trim(whole.substr(colon + 1, equals - colon - 1));
  reaction.value = trim(whole.substr(equals + 1));
}

// Splits at spaces, except within double quotes. No other character is special.
Names split_command(std::string_view text) {
  Names words;
  bool is_quoted = false;
  bool is_between = true;
  for (const char letter : text) {
    const bool is_gap = !is_quoted && (letter == ' ' || letter == '\t');
    if (std::exchange(is_between, is_gap) && !is_gap) words.emplace_back();
    if (letter == '"') is_quoted = !is_quoted;
    if (letter != '"' && !is_gap) words.back() += letter;
  }
  if (is_quoted) throw InputError{"a quote is not closed"};
  return words;
}

void require(const std::string& name, const Names& known, std::string_view kind) {
  if (!contains(known, name)) throw InputError{"there is no {} '{}'{}", kind, name, suggestion(name, known)};
}

}  // namespace

Reaction parse_reaction(std::string_view text) {
  static const Names verbs{"log", "restart", "stop", "start", "set", "plan", "abort", "reboot", "power-off", "run"};
  Reaction reaction;
  text = trim(text);
  if (std::string_view rest = text; to_lower(take_word(rest)) == "on") {
    reaction.vessel = take_word(rest);
    text = rest;
  }
  reaction.text = text;
  const std::string verb = to_lower(take_word(text));
  if (!contains(verbs, verb)) throw InputError{"'{}' is none of {}", verb, join(verbs)};
  reaction.verb = static_cast<Verb>(std::ranges::find(verbs, verb) - verbs.begin());
  reaction.object = text;
  const bool stands_alone =
      reaction.verb == Verb::abort || reaction.verb == Verb::reboot || reaction.verb == Verb::power_off;
  if (stands_alone != text.empty())
    throw InputError{"'{}' {} after it", verb, stands_alone ? "takes nothing" : "needs something"};
  if (reaction.verb == Verb::set) split_setting(reaction);
  return reaction;
}

std::map<std::string, Names> read_commands(const Config& config) {
  std::map<std::string, Names> commands;
  const Section* section = config.find("Health Commands");
  if (section == nullptr) return commands;
  for (const Setting& setting : section->settings) {
    Names words = at_place(setting.place, setting.key, [&] { return split_command(setting.value); });
    if (!words.empty()) commands[setting.key] = std::move(words);
  }
  return commands;
}

void check_reaction(const Reaction& reaction, const Config& config) {
  Names known;
  if (!reaction.vessel.empty()) {
    if (const Section* addresses = config.find("IMC Addresses")) {
      for (const Setting& setting : addresses->settings) known.push_back(setting.key);
    }
    return require(reaction.vessel, known, "vessel");
  }
  if (reaction.verb == Verb::run) {
    for (const auto& [name, words] : read_commands(config)) known.push_back(name);
    return require(reaction.object, known, "command under [Health Commands] called");
  }
  const bool names_task = reaction.verb >= Verb::restart && reaction.verb <= Verb::set;
  if (names_task && reaction.object != culprit_mark)
    require(reaction.object, configured_labels(config), "task labelled");
}

}  // namespace lutra::health
