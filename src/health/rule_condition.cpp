#include "health/rule_condition.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "health/pattern.hpp"

namespace lutra::health {

class RuleCondition::Parser {
public:
  Parser(std::string_view text, const std::vector<Specification>& specifications, std::vector<Node>& nodes)
      : specifications_{specifications}, nodes_{nodes} {
    constexpr std::size_t max_words = 500;
    std::string spaced;
    for (const char letter : to_lower(text))
      spaced += letter == '(' || letter == ')' ? std::string{' ', letter, ' '} : std::string{letter};
    words_ = split(spaced, " \t\n");
    if (words_.size() > max_words) throw InputError{"it has more than {} words", max_words};
  }

  void parse() {
    any();
    if (next_ < words_.size()) throw InputError{"'and' or 'or' is expected before '{}'", words_[next_]};
  }

private:
  bool take(std::string_view word) {
    const bool is_next = next_ < words_.size() && words_[next_] == word;
    if (is_next) ++next_;
    return is_next;
  }

  std::size_t add(Node node) {
    nodes_.push_back(std::move(node));
    return nodes_.size() - 1;
  }

  std::size_t any() {
    Node node{Node::Kind::or_, {all()}};
    while (take("or")) node.operands.push_back(all());
    return add(std::move(node));
  }

  std::size_t all() {
    Node node{Node::Kind::and_, {one()}};
    while (take("and")) node.operands.push_back(one());
    return add(std::move(node));
  }

  std::size_t one() {
    if (take("not")) return add({Node::Kind::not_, {one()}});
    if (!take("(")) return test();
    const std::size_t inner = any();
    if (!take(")")) throw InputError{"a bracket is not closed"};
    return inner;
  }

  std::size_t test() {
    static const std::map<std::string, std::vector<Rating>> ratings{{"normal", {Rating::normal}},
                                                                    {"low", {Rating::low}},
                                                                    {"high", {Rating::high}},
                                                                    {"unknown", {Rating::unknown}},
                                                                    {"faulty", {Rating::low, Rating::high}}};
    Names name;
    while (next_ < words_.size() && words_[next_] != "is") name.push_back(words_[next_++]);
    if (name.empty() || !take("is")) throw InputError{"'{}' is not like 'SPECIFICATION is high'", join(name, " ")};
    const bool is_negated = take("not");
    const std::string rating = next_ < words_.size() ? words_[next_++] : "";
    if (!ratings.contains(rating)) throw InputError{"'{}' is none of normal, low, high, unknown, faulty", rating};
    const std::size_t node = add({Node::Kind::test, find(join(name, " ")), ratings.at(rating)});
    return is_negated ? add({Node::Kind::not_, {node}}) : node;
  }

  std::vector<std::size_t> find(const std::string& pattern) const {
    std::vector<std::size_t> places;
    Names known;
    for (const Specification& specification : specifications_) {
      if (matches(pattern, specification.name)) places.push_back(known.size());
      known.push_back(specification.name);
    }
    if (places.empty()) throw InputError{"there is no specification '{}'{}", pattern, suggestion(pattern, known)};
    return places;
  }

  const std::vector<Specification>& specifications_;
  std::vector<Node>& nodes_;
  Names words_;
  std::size_t next_ = 0;
};

RuleCondition::RuleCondition(std::string_view text, const std::vector<Specification>& specifications) {
  Parser{text, specifications, nodes_}.parse();
}

bool RuleCondition::holds(std::size_t place, const Ratings& ratings) const {
  const Node& node = nodes_[place];
  const auto operand_holds = [&](std::size_t operand) { return holds(operand, ratings); };
  if (node.kind == Node::Kind::not_) return !operand_holds(node.operands.front());
  if (node.kind == Node::Kind::and_) return std::ranges::all_of(node.operands, operand_holds);
  if (node.kind == Node::Kind::or_) return std::ranges::any_of(node.operands, operand_holds);

  const auto is_meant = [&](const Ratings::Verdict& verdict) {
    return std::ranges::count(node.ratings, verdict.rating) > 0;
  };
  // For a pattern that matches several values, "normal" must hold for all of them, and any other rating for just one.
  if (node.ratings.front() == Rating::normal) {
    return std::ranges::all_of(node.operands,
                               [&](std::size_t each) { return std::ranges::all_of(ratings.verdicts(each), is_meant); });
  }
  return std::ranges::any_of(node.operands,
                             [&](std::size_t each) { return std::ranges::any_of(ratings.verdicts(each), is_meant); });
}

std::vector<std::size_t> RuleCondition::specifications() const {
  std::set<std::size_t> places;
  for (const Node& node : nodes_) {
    if (node.kind == Node::Kind::test) places.insert(node.operands.begin(), node.operands.end());
  }
  return {places.begin(), places.end()};
}

}  // namespace lutra::health
