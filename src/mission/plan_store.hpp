#pragma once

#include <filesystem>
#include <string>
#include <utility>

#include "imc/msg/plan_db.hpp"
#include "imc/msg/plan_specification.hpp"
#include "storage/stored_database.hpp"

namespace lutra::mission {

/// The stored plans, in DUNE's SQLite schema. A plan is kept as the bytes that its digest covers.
class PlanStore {
public:
  /// So many plans, with ids so long, still fit the one packet that lists them all.
  static constexpr int max_plans = 300;
  static constexpr std::size_t max_id_bytes = 128;

  /// Who asks, and when.
  struct Author {
    imc::SystemId id = imc::no_system;
    std::string name;
    double time_s = 0;
    bool is_order = false;  ///< The plan comes from an order such as Hold, and must not overwrite a user's.
  };

  /// The file is opened at the first request, and again after each failure. Whenever it is found damaged it is set
  /// aside, and a new one with the plans that can still be read takes its place.
  explicit PlanStore(std::filesystem::path file);

  /// Looks through the file, if there is one, for damage. Any other trouble is left for the next request to tell.
  void examine();

  /// Says once that the file has been set aside; otherwise empty.
  std::string take_damage() { return file_.take_damage(); }

  /// Says once that a user's plan has been given a new name; otherwise empty.
  std::string take_renaming() { return std::exchange(renaming_, {}); }

  /// Carries out a request and gives its reply. Whatever goes wrong, the disk included, is a FAILURE with the reason.
  /// A user's plan that an order's replaces is kept under a new name, which the reply's `info` then tells.
  imc::PlanDB answer(const imc::PlanDB& request, const Author& author);

private:
  storage::StoredDatabase file_;
  std::string renaming_;
};

/// The plan with that id, or all if it is empty, from a file that is left as it is. @throws Error
std::vector<imc::PlanSpecification> read_stored_plans(const std::filesystem::path& file, const std::string& plan_id);

}  // namespace lutra::mission
