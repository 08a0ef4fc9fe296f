#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <unordered_map>

#include "shore/json.hpp"

namespace lutra::shore {

/// The latest JSON value for each key. Every change gets the next revision number. A reader remembers the revision that
/// it last saw and asks for the changes since, so a slow reader skips values and needs no queue.
class LatestValues {
public:
  using Revision = std::uint64_t;

  /// Beyond `capacity`, the value that changed longest ago is erased.
  explicit LatestValues(std::size_t capacity = 4096) : capacity_{capacity} {}

  /// Sets a value, or one that is already serialised. @{
  void put(const std::string& key, const Json& value);
  void put_text(const std::string& key, std::string json);
  /// @}

  /// Sets a value that is made and serialised only when it is first read.
  void put_later(const std::string& key, std::function<Json()> make);

  /// Removes a value to make room. Readers are not told.
  void erase(const std::string& key);

  /// Removes a value, and tells those who have read it by sending `null` in its place.
  void withdraw(const std::string& key);
  void withdraw_all();

  /// `null` if there is no such value.
  std::string text_of(const std::string& key) const;

  Revision revision() const { return revision_; }

  /// An object of the values that have changed after revision `seen`, oldest first; with 0, of all values. Only keys
  /// that start with one of `prefixes` are included.
  std::string changes_since(Revision seen, std::initializer_list<std::string_view> prefixes = {""}) const;

  /// An array of the values whose keys start with `prefix`, oldest first.
  std::string list(std::string_view prefix) const;

private:
  struct Piece {
    std::string key;
    std::function<Json()> make;
    mutable std::string serialised;

    bool is_withdrawn() const { return !make && serialised == "null"; }
    const std::string& text() const;
  };

  std::size_t capacity_;
  Revision revision_ = 0;
  std::map<Revision, Piece> pieces_;
  std::unordered_map<std::string, Revision> revisions_;
};

}  // namespace lutra::shore
