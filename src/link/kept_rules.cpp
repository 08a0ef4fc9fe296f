#include "link/kept_rules.hpp"

#include "imc/schema.hpp"
#include "link/send_rule.hpp"
#include "storage/damage.hpp"
#include "storage/file.hpp"

namespace lutra::link {
namespace {

constexpr Format format{"link rules", 1};

// PEER, TYPE and the words, with tabs between them. @throws InputError
void read_line(const std::string& line, KeptRules& rules) {
  const Names parts = split(line, "\t");
  if (parts.size() != 3) throw InputError{"it is no rule"};
  const std::uint16_t type = type_id(parts[1]);
  SendRules{}.override_with(type, parts[2]);
  rules.words[{parts[0], type}] = parts[2];
}

}  // namespace

KeptRules read_kept_rules(const std::filesystem::path& file) {
  KeptRules rules;
  const auto is_sound = [&](const std::string& line) { return !storage::attempt([&] { read_line(line, rules); }); };
  rules.damage = storage::read_stored_lines(file, format, is_sound).damage;
  return rules;
}

std::string keep_rule(const std::filesystem::path& file, const Names& peers, std::uint16_t type,
                      const std::string& words) {
  KeptRules rules = read_kept_rules(file);
  for (const std::string& peer : peers) rules.words[{peer, type}] = join(split(words, " \t\r\n\v\f"), " ");
  std::string text = format.mark() + '\n';
  for (const auto& [subject, kept] : rules.words) {
    const imc::MessageType* known = imc::Schema::built_in().find(subject.second);
    const std::string name = known != nullptr ? std::string{known->name} : std::to_string(subject.second);
    if (!kept.empty()) text += fmt::format("{}\t{}\t{}\n", subject.first, name, kept);
  }
  storage::replace_file(file, as_bytes(text));
  return rules.damage;
}

}  // namespace lutra::link
