#include "shore/latest_values.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace lutra::shore {
namespace {

void append_member(const std::string& key, const std::string& json, std::string& out) {
  out.append(out.ends_with('{') ? "\"" : ",\"").append(key).append("\":").append(json);
}

}  // namespace

void LatestValues::put(const std::string& key, std::function<std::string()> write) {
  pieces_.erase(std::exchange(revisions_[key], ++revision_));
  pieces_.emplace_hint(pieces_.end(), revision_, Piece{key, std::move(write)});
  if (pieces_.size() > capacity_) erase(std::string{pieces_.begin()->second.key});
}

void LatestValues::put_text(const std::string& key, std::string json) {
  put(key, {});
  pieces_.rbegin()->second.written = std::move(json);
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
  return revisions_.contains(key) ? pieces_.at(revisions_.at(key)).json() : "null";
}

void LatestValues::append_since(Revision seen, std::string& out) const {
  for (auto each = pieces_.upper_bound(seen); each != pieces_.end(); ++each) {
    const Piece& piece = each->second;
    if (seen > 0 || !piece.is_withdrawn()) append_member(piece.key, piece.json(), out);
  }
}

std::string LatestValues::json(std::initializer_list<std::string_view> prefixes) const {
  std::string out = "{";
  for (const auto& [revision, piece] : pieces_) {
    const auto fits = [&key = piece.key](std::string_view prefix) { return key.starts_with(prefix); };
    if (!piece.is_withdrawn() && std::ranges::any_of(prefixes, fits)) append_member(piece.key, piece.json(), out);
  }
  return out + '}';
}

std::string LatestValues::list(std::string_view prefix) const {
  std::string out = "[";
  for (const auto& [revision, piece] : pieces_) {
    if (piece.key.starts_with(prefix) && !piece.is_withdrawn())
      out.append(out.size() > 1 ? "," : "").append(piece.json());
  }
  return out + ']';
}

}  // namespace lutra::shore
