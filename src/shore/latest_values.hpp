#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <unordered_map>

namespace lutra::shore {

/// Named pieces of JSON, of which only the latest is kept. A reader remembers one number and gets what has changed
/// since, so a slow one misses steps and costs no memory. Each piece is written once, and only if someone reads it.
class LatestValues {
public:
  using Revision = std::uint64_t;

  /// Beyond `capacity`, the piece that changed longest ago goes.
  explicit LatestValues(std::size_t capacity = 4096) : capacity_{capacity} {}

  /// @param key letters, digits and slashes, or else JSON's escapes.
  void put(const std::string& key, std::function<std::string()> write);
  void put_text(const std::string& key, std::string json);

  /// Makes room. Those who have read the piece are not told.
  void erase(const std::string& key);

  /// Those who have read the piece get `null` in its place.
  void withdraw(const std::string& key);
  void withdraw_all();

  /// `null` if there is no such piece.
  std::string text_of(const std::string& key) const;

  Revision revision() const { return revision_; }

  /// Adds `"key":json` for each later change, oldest first, with a comma unless `out` ends in a brace that opens.
  void append_since(Revision seen, std::string& out) const;

  /// All of it as one object, or the pieces whose keys start with one of `prefixes`.
  std::string json(std::initializer_list<std::string_view> prefixes = {""}) const;

  /// An array of the pieces whose keys start so, oldest first.
  std::string list(std::string_view prefix) const;

private:
  struct Piece {
    std::string key;
    std::function<std::string()> write;
    mutable std::string written;

    bool is_withdrawn() const { return !write && written == "null"; }
    const std::string& json() const { return written.empty() ? written = write() : written; }
  };

  std::size_t capacity_;
  Revision revision_ = 0;
  std::map<Revision, Piece> pieces_;
  std::unordered_map<std::string, Revision> revisions_;
};

}  // namespace lutra::shore
