#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "imc/msg/plan_db.hpp"
#include "imc/msg/plan_specification.hpp"
#include "storage/database.hpp"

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
  };

  /// The file is opened at the first request, and again after each failure.
  explicit PlanStore(std::filesystem::path file) : file_{std::move(file)} {}

  /// Carries out a request and gives its reply. Whatever goes wrong, the disk included, is a FAILURE with the reason.
  imc::PlanDB answer(const imc::PlanDB& request, const Author& author);

private:
  void open(const Author& author);
  imc::Any carry_out(const imc::PlanDB& request, const Author& author);
  void store(const imc::PlanDB& request, const Author& author);
  void note_change(const Author& author);
  imc::Any load(const std::string& plan_id);
  imc::Any information(const std::string& plan_id);
  imc::Any state();
  [[noreturn]] void fail_as_unknown(const std::string& plan_id);

  std::filesystem::path file_;
  std::optional<storage::Database> database_;
};

/// The plan with that id, or all if it is empty, from a file that is left as it is. @throws Error
std::vector<imc::PlanSpecification> read_stored_plans(const std::filesystem::path& file, const std::string& plan_id);

}  // namespace lutra::mission
