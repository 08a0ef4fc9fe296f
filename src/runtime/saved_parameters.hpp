#pragma once

#include <filesystem>
#include <string>

#include "runtime/parameter_set.hpp"

namespace lutra {

class Config;

/// Adds what that file holds, if it exists. @throws InputError
void read_saved_parameters(Config& config, const std::filesystem::path& file);

/// Merges values into one section of the file of saved parameters, durably. Any thread may call it. @throws Error
void save_parameters(const std::filesystem::path& file, const std::string& section, const ParameterValues& values);

}  // namespace lutra
