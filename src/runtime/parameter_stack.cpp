#include "runtime/parameter_stack.hpp"

#include <algorithm>

namespace lutra {
namespace {

constexpr std::size_t max_frames = 8;

std::optional<imc::EntityId> task_of(const imc::Message& request) {
  return request.origin.is_local() ? std::optional{request.header.source_entity} : std::nullopt;
}

}  // namespace

void ParameterStack::push(const imc::Message& request, const ParameterSet& parameters) {
  if (frames_.size() == max_frames) frames_.erase(frames_.begin());
  frames_.push_back({task_of(request), parameters.snapshot(), parameters.changes()});
}

std::optional<ParameterStack::Frame> ParameterStack::pop(const imc::Message& request) {
  const auto found = std::find_if(frames_.rbegin(), frames_.rend(),
                                  [&](const Frame& frame) { return frame.task == task_of(request); });
  if (found == frames_.rend()) return std::nullopt;
  Frame frame = std::move(*found);
  frames_.erase(std::next(found).base());
  return frame;
}

void ParameterStack::note_set(const imc::Message& request, const ParameterValues& values) {
  for (Frame& frame : frames_) {
    if (!frame.task || frame.task == task_of(request)) continue;
    for (const auto& [name, value] : values) frame.values[name] = frame.changes[name] = value;
  }
}

const ParameterValues& ParameterStack::lasting_changes(const ParameterSet& parameters) const {
  const auto first = std::ranges::find_if(frames_, [](const Frame& frame) { return frame.task.has_value(); });
  return first != frames_.end() ? first->changes : parameters.changes();
}

}  // namespace lutra
