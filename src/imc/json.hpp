#pragma once

#include <string>
#include <string_view>

#include <nlohmann/json_fwd.hpp>

#include "imc/frame.hpp"
#include "imc/schema.hpp"

namespace lutra::imc {

using Json = nlohmann::ordered_json;

/// `{"type", "time", "src", "src_ent", "dst", "dst_ent", "fields"}`. A nested message is `{"type", "fields"}` and
/// raw data is hex. What `schema` cannot read has empty fields, and its bytes in hex under "payload".
Json to_json(const Frame& frame, const Schema& schema);
Json to_json(const Message& message);

/// One line. NaN and infinity become null, and bytes that are not UTF-8 become U+FFFD.
std::string to_line(const Json& json);

/// Rounds a number for output. It is null if it is not finite, and an integer if `decimals` is 0.
Json rounded(double value, int decimals);

/// Parses JSON from outside. The members are limited because each is compared with all before it in its object.
/// @throws InputError, also if it is nested more deeply than any message.
Json parse_json(std::string_view text, int max_members = 100'000);

/// The reverse of to_json(). Missing fields take their defaults, and an enumerated one may be given by name.
/// @throws InputError
Message from_json(const Json& json);

/// Reads a message as people type it: JSON as above, or `Type field=value field="two words" arg={…}`.
/// @throws InputError
Message parse_message(std::string_view text);

/// Splits at spaces outside quotes and brackets, and drops the quotes that are not JSON's own. @throws InputError
Names split_words(std::string_view text);

/// As parse_message(), from words that a shell has already split: the type, then each `field=value`.
Message parse_message(std::span<const std::string> words);

}  // namespace lutra::imc
