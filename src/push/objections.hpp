#pragma once

#include "push/job.hpp"

/// @file The reasons not to change a computer that has been looked at.

namespace lutra::push {

/// @param members the names of the fleet's systems. @throws Error with the reason, if this computer is refused.
void refuse_if_unfit(const Job& job, const Options& options, const Names& members);

/// Why nothing may be pushed to any computer, or empty.
std::string veto_of(const Job& job, const Options& options);

/// Whether `job` is to replace a key, id or port that `other` goes on using.
bool would_part(const Job& job, const Job& other);

}  // namespace lutra::push
