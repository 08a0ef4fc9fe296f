#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace lutra::cli {

/// Reads "A..B", or one number. @throws InputError
std::vector<std::uint64_t> parse_seeds(std::string_view text);

/// Runs `work` for each seed in a process of its own, so that runs share nothing and a crash costs only one.
/// @param jobs how many run at once; 0 is one for each core.
/// @param done is called in this process as each ends, with what killed it, if anything. False ends all the others.
/// @throws InputError if `work` throws, after the cause has been printed.
void run_seeds(const std::vector<std::uint64_t>& seeds, unsigned jobs, const std::function<void(std::uint64_t)>& work,
               const std::function<bool(std::uint64_t, const std::string& crash)>& done);

}  // namespace lutra::cli
