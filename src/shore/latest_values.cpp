#include "shore/latest_values.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include <nlohmann/json.hpp>

namespace lutra::shore {

void LatestValues::put_later(const std::string& key, std::function<Json()> make) {
  pieces_.erase(std::exchange(revisions_[key], ++revision_));
  pieces_.emplace_hint(pieces_.end(), revision_, Piece{key, std::move(make)});
  if (pieces_.size() > capacity_) erase(std::string{pieces_.begin()->second.key});
}

void LatestValues::put(const std::string& key, const Json& value) { put_text(key, to_line(value)); }

void LatestValues::put_text(const std::string& key, std::string json) {
  put_later(key, {});
  pieces_.rbegin()->second.serialised = std::move(json);
}

const std::string& LatestValues::Piece::text() const {
  return serialised.empty() ? serialised = to_line(make()) : serialised;
}

void LatestValues::erase(const std::string& key) {
  if (const auto entry = revisions_.extract(key)) pieces_.erase(entry.mapped());
}

void LatestValues::withdraw(const std::string& key) {
  if (revisions_.contains(key)) put_text(key, "null");
}

void LatestValues::withdraw_all() {
  std::vector<std::string> keys;
  keys.reserve(pieces_.size());
  for (const auto& [revision, piece] : pieces_) keys.push_back(piece.key);
  for (const std::string& key : keys) withdraw(key);
}

std::string LatestValues::text_of(const std::string& key) const {
  return revisions_.contains(key) ? pieces_.at(revisions_.at(key)).text() : "null";
}

std::string LatestValues::changes_since(Revision seen, std::initializer_list<std::string_view> prefixes) const {
  SerialisedMembers members;
  for (auto each = pieces_.upper_bound(seen); each != pieces_.end(); ++each) {
    const Piece& piece = each->second;
    const auto fits = [&](std::string_view prefix) { return piece.key.starts_with(prefix); };
    if ((seen > 0 || !piece.is_withdrawn()) && std::ranges::any_of(prefixes, fits))
      members.emplace_back(piece.key, piece.text());
  }
  return splice_object(members);
}

std::string LatestValues::list(std::string_view prefix) const {
  Names items;
  for (const auto& [revision, piece] : pieces_) {
    if (piece.key.starts_with(prefix) && !piece.is_withdrawn()) items.push_back(piece.text());
  }
  return splice_array(items);
}

}  // namespace lutra::shore
