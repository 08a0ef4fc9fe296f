#pragma once

#include <optional>
#include <vector>

#include "imc/message.hpp"
#include "runtime/parameter_set.hpp"

namespace lutra {

/// The values of one task that PushEntityParameters has saved, for PopEntityParameters to restore.
///
/// A console's pop brings back every value. A task aboard, such as the plan engine, only undoes its own changes: what
/// anyone else sets meanwhile outlasts its pop.
class ParameterStack {
public:
  struct Frame {
    std::optional<imc::EntityId> task;  ///< The one aboard that pushed it.
    ParameterValues values;
    ParameterValues changes;  ///< ParameterSet::changes() at the push, with what others have set since.
  };

  void push(const imc::Message& request, const ParameterSet& parameters);

  /// The last frame of the same task, or of any console.
  std::optional<Frame> pop(const imc::Message& request);

  /// Call it with the values of each request that has been carried out.
  void note_set(const imc::Message& request, const ParameterValues& values);

  /// The changed values, without those that a task aboard will undo with its pop.
  const ParameterValues& lasting_changes(const ParameterSet& parameters) const;

private:
  std::vector<Frame> frames_;
};

}  // namespace lutra
