#pragma once

#include <filesystem>
#include <string>

#include "base/bytes.hpp"
#include "base/text.hpp"

namespace lutra::shore {

/// A private key and its certificates in PEM, as Web::serve() takes them.
struct Identity {
  std::string pem;
  std::string fingerprint;  ///< The first certificate's SHA-256, as browsers show it.
};

/// @param key_file may be empty if the certificate's file holds the key too. @throws InputError
Identity read_identity(const std::filesystem::path& certificate_file, const std::filesystem::path& key_file);

/// Reads `file`, after making a self-signed certificate there if it is missing. @throws Error
Identity own_identity(const std::filesystem::path& file, const std::string& owner, const Names& host_names);

/// Random bytes for sessions and tokens. Host::secure_random() will not do, since in a simulation it follows the seed.
Bytes unseeded_random(std::size_t count);

}  // namespace lutra::shore
