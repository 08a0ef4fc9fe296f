#include "console/board.hpp"

#include <utility>

namespace lutra::console {

void Board::put(const std::string& key, std::function<std::string()> write) {
  pieces_.erase(std::exchange(revisions_[key], ++revision_));
  pieces_.emplace_hint(pieces_.end(), revision_, Piece{key, std::move(write)});
  if (pieces_.size() > capacity_) erase(std::string{pieces_.begin()->second.key});
}

void Board::put_text(const std::string& key, std::string json) {
  put(key, {});
  pieces_.rbegin()->second.written = std::move(json);
}

void Board::erase(const std::string& key) {
  if (const auto entry = revisions_.extract(key)) pieces_.erase(entry.mapped());
}

void Board::append_since(Revision seen, std::string& out) const {
  for (auto each = pieces_.upper_bound(seen); each != pieces_.end(); ++each) {
    const Piece& piece = each->second;
    out.append(out.ends_with('{') ? "\"" : ",\"").append(piece.key).append("\":").append(piece.json());
  }
}

std::string Board::json() const {
  std::string out = "{";
  append_since(0, out);
  return out + '}';
}

std::string Board::list(std::string_view prefix) const {
  std::string out = "[";
  for (const auto& [revision, piece] : pieces_) {
    if (piece.key.starts_with(prefix)) out.append(out.size() > 1 ? "," : "").append(piece.json());
  }
  return out + ']';
}

}  // namespace lutra::console
