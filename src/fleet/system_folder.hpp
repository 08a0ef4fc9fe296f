#pragma once

#include "agreement/digests.hpp"
#include "fleet/keyring.hpp"

namespace lutra::fleet {

/// The configuration in a system's folder, for `lutra -c FOLDER/vessel.ini`.
inline constexpr const char* profile_name = "vessel.ini";

/// The file on this computer that a key such as Chart or Token File names. Empty for any other key, and for an absolute
/// path under `[Set …]`, which means a file on the system's own computer.
std::filesystem::path file_to_copy(const Fleet& fleet, const Setting& setting);

/// The configuration that write_system() writes. The station's lists the digests of the others'.
Config profile_of(const Fleet& fleet, const System& system);

/// What the system holds once it runs from such a folder. It writes nothing. @throws InputError
agreement::Digests given_digests(const Fleet& fleet, const System& system);

/// Writes all that one system needs on its computer into a new or empty folder, which may then be moved:
///
/// | File | Holds |
/// |---|---|
/// | `vessel.ini` | its whole configuration, which includes no other file |
/// | `files/` | the chart, the tag sheet, the zones, and any other file that a key names by a relative path |
/// | `keys/PEER.key`, `keys/mesh.key` | only its own keys |
///
/// The same fleet and keys always give the same bytes. Only the owner can read `keys/`, and the files that are named
/// by a key that ends in "File". Nothing of a rehearsal is among them. @throws Error
void write_system(const Fleet& fleet, const System& system, const Keyring& keys, const std::filesystem::path& folder);

}  // namespace lutra::fleet
