#include "link/keys.hpp"

#include "base/error.hpp"
#include "base/format_mark.hpp"
#include "base/table.hpp"
#include "base/text_file.hpp"
#include "link/cipher.hpp"
#include "storage/file.hpp"

namespace lutra::link {

constexpr Format key_format{"keys", 1};

Keys read_keys(const std::filesystem::path& file) {
  Keys keys;
  const std::string text = read_text_file(file);
  key_format.check_mark(file, text);
  read_table(text, file.string(), [&](const TableRow& row) {
    const std::string hex = to_lower(row.cells.front());
    if (row.cells.size() > 1 || hex.size() != 2 * Key{}.size() ||
        hex.find_first_not_of("0123456789abcdef") != std::string::npos)
      throw InputError{{file.string(), row.line}, "it is not a key of 64 hex digits; `lutra keygen` makes one"};
    keys.push_back(key_from(from_hex(hex)));
  });
  if (keys.empty() || keys.size() > max_keys)
    throw InputError{Place{file.string()}, "it holds {} keys, where 1 to {} are expected", keys.size(), max_keys};
  return keys;
}

void write_keys(const std::filesystem::path& file, const Keys& keys) {
  std::string text = key_format.mark() + ". They are secret, and the newest is first. Both ends need this file.\n";
  for (const Key& key : keys) text += to_hex(key) + '\n';
  storage::replace_file(file, as_bytes(text), storage::Readers::owner);
}

Key key_from(ByteView random) {
  Key key{};
  std::ranges::copy(random.first(key.size()), key.begin());
  return key;
}

std::string fingerprint_of(const Key& key) { return to_hex(derive(key, "fingerprint", {})).substr(0, 8); }

}  // namespace lutra::link
