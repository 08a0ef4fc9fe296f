#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

/// @file Small jobs on whole folders. All throw on failure.

namespace lutra::push {

/// What a folder holds, sorted; nothing if it is not there.
std::vector<std::filesystem::path> entries_of(const std::filesystem::path& folder);

/// The size of a file, or of all the files under a folder.
std::uint64_t bytes_under(const std::filesystem::path& path);

/// Makes a folder, and all in it, outlast a power cut.
void sync_all(const std::filesystem::path& folder);

/// The number that is an entry's whole name, or else 0.
int number_of(const std::filesystem::path& entry);

/// One more than the highest number that names an entry.
int next_number_in(const std::filesystem::path& folder);

}  // namespace lutra::push
