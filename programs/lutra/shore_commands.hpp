#pragma once

#include "commands.hpp"

namespace lutra::cli {

struct UserFlags {
  VesselFlags station{.config = "lutra-shore"};
  std::string name;
  std::string role;
};
int user_add(const UserFlags& flags);
int user_token(const UserFlags& flags);
int user_remove(const UserFlags& flags);
int user_list(const UserFlags& flags);

struct UploadFlags {
  std::string url = "http://127.0.0.1:8086";
  std::string database = "imc";
  std::string organisation;
  std::string token_file;
};
int log_upload(const LogFlags& log, const UploadFlags& flags);

}  // namespace lutra::cli
